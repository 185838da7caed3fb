package io.github.isam4j.storage;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.github.isam4j.support.Background;
import io.github.isam4j.support.Wait;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A mapped part of a file that is unmapped on request, not whenever the collector gets to it. Java
 * 22 and later do that with an {@code Arena}, earlier ones with {@code Unsafe.invokeCleaner}. Both
 * are reached by reflection, so that one class serves every JDK.
 */
record DiskMapping(ByteBuffer bytes, AutoCloseable unmapper) implements Segment.Mapping {
  private static final boolean HAS_ARENA = Runtime.version().feature() >= 22;

  /** A runtime that was linked without {@code jdk.unsupported} has no {@code Unsafe}. */
  static final boolean CAN_UNMAP = HAS_ARENA || hasUnsafe();

  private static boolean hasUnsafe() {
    try {
      Class.forName("sun.misc.Unsafe");
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  /** Says, with one warning if not, whether mappings are released when they are closed. */
  static boolean canUnmap() {
    if (!CAN_UNMAP) {
      warnOfPool("This Java runtime lacks the module jdk.unsupported, which releases mappings");
    }
    return CAN_UNMAP;
  }

  /**
   * Maps a part of an open file, which must reach that far already. Returns null, with one warning,
   * where the storage does not map.
   */
  static @Nullable DiskMapping tryMap(
      DiskDirectory directory,
      String name,
      OpenFile file,
      boolean writable,
      long position,
      int length)
      throws IOException {
    return new Task(directory, name, file, writable, position, length).await();
  }

  /**
   * A mapping that another thread makes, which nobody interrupts. If an interrupt comes while
   * {@code FileChannel.map} is in the system call, it throws and leaves the new mapping behind for
   * good, and with that the space of the file after it is deleted. Whoever starts one must await
   * it.
   */
  static final class Task {
    private final DiskDirectory directory;
    private final CountDownLatch done = new CountDownLatch(1);
    private final FutureTask<@Nullable DiskMapping> result;

    Task(
        DiskDirectory directory,
        String name,
        OpenFile file,
        boolean writable,
        long position,
        int length)
        throws IOException {
      this.directory = directory;
      this.result =
          new FutureTask<>(() -> mapNow(directory, name, file, writable, position, length));
      try {
        Background.MAPPERS.execute(
            () -> {
              result.run();
              done.countDown();
            });
      } catch (OutOfMemoryError noThread) {
        throw new IOException("no thread can be started", noThread);
      }
    }

    /** Returns what {@link #tryMap} does. */
    @Nullable DiskMapping await() throws IOException {
      Wait.until(
          nanos -> done.await(nanos, TimeUnit.NANOSECONDS),
          () -> "the storage to map a file in " + directory.path());
      return OpenFile.resultOf(result);
    }
  }

  private static @Nullable DiskMapping mapNow(
      DiskDirectory directory,
      String name,
      OpenFile file,
      boolean writable,
      long position,
      int length)
      throws IOException {
    var options = writable ? Set.of(READ, WRITE) : Set.of(READ);
    try (FileChannel channel = directory.open(name, path -> reopen(path, options, file))) {
      if (position < 0 || channel.size() < position + length) {
        throw new EOFException("the file is too short");
      }
      try {
        return map(channel, writable ? MapMode.READ_WRITE : MapMode.READ_ONLY, position, length);
      } catch (IOException | UnsupportedOperationException e) {
        warnOfPool("Files in %s cannot be mapped (%s)".formatted(directory.path(), e));
        return null;
      }
    }
  }

  private static FileChannel reopen(Path path, Set<StandardOpenOption> options, OpenFile file)
      throws IOException {
    FileChannel channel = FileChannel.open(path, options);
    try {
      if (!DiskDirectory.leadsTo(path, file.identity)) {
        throw DiskSegment.replaced(path);
      }
      return channel;
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static void warnOfPool(String cause) {
    Platform.warnOnce(
        "mapping",
        cause
            + ". Pages are read through a pool on the heap instead, which is slower, and whose size withPageBufferBytes sets.");
  }

  private static DiskMapping map(FileChannel channel, MapMode mode, long position, int length)
      throws IOException {
    if (HAS_ARENA) {
      return inArena(channel, mode, position, length);
    }
    ByteBuffer bytes = channel.map(mode, position, length);
    return new DiskMapping(bytes, CAN_UNMAP ? () -> invokeCleaner(bytes) : () -> {});
  }

  private static DiskMapping inArena(FileChannel channel, MapMode mode, long position, int length)
      throws IOException {
    try {
      Class<?> arenaType = Class.forName("java.lang.foreign.Arena");
      Method map =
          FileChannel.class.getMethod("map", MapMode.class, long.class, long.class, arenaType);
      var arena = (AutoCloseable) arenaType.getMethod("ofShared").invoke(null);
      Object memory = map.invoke(channel, mode, position, (long) length, arena);
      Object bytes = map.getReturnType().getMethod("asByteBuffer").invoke(memory);
      return new DiskMapping((ByteBuffer) bytes, arena);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This JDK lacks the foreign memory API of Java 22", e);
    }
  }

  private static void invokeCleaner(ByteBuffer bytes) throws ReflectiveOperationException {
    Class<?> unsafeType = Class.forName("sun.misc.Unsafe");
    Field unsafe = unsafeType.getDeclaredField("theUnsafe");
    unsafe.setAccessible(true);
    unsafeType.getMethod("invokeCleaner", ByteBuffer.class).invoke(unsafe.get(null), bytes);
  }

  @Override
  public void close() {
    try {
      unmapper.close();
    } catch (Exception e) {
      LoggerFactory.getLogger(DiskMapping.class).warn("Could not release a mapping", e);
    }
  }
}
