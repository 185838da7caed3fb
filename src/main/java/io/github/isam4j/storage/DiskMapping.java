package io.github.isam4j.storage;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.slf4j.LoggerFactory;

/**
 * A mapped part of a file that is unmapped on request, not whenever the collector gets to it. Java
 * 22 and later do that with an {@code Arena}, earlier ones with {@code Unsafe.invokeCleaner}. Both
 * are reached by reflection, so that one class serves every JDK.
 */
record DiskMapping(ByteBuffer bytes, AutoCloseable unmapper) implements Segment.Mapping {
  private static final boolean HAS_ARENA = Runtime.version().feature() >= 22;

  static DiskMapping forReading(Path path, long position, int length) throws IOException {
    return inOwnThread(
        () -> {
          try (FileChannel channel = FileChannel.open(path)) {
            return map(channel, MapMode.READ_ONLY, position, length);
          }
        });
  }

  /** The file must reach that far already. */
  static DiskMapping forWriting(FileChannel channel, long position, int length) throws IOException {
    return inOwnThread(() -> map(channel, MapMode.READ_WRITE, position, length));
  }

  /**
   * Maps in a thread of its own, which nobody interrupts. If an interrupt comes while {@code
   * FileChannel.map} is in the system call, it throws and leaves the new mapping behind for good,
   * and with that the space of the file after it is deleted.
   */
  private static DiskMapping inOwnThread(Callable<DiskMapping> mapping) throws IOException {
    var task = new FutureTask<>(mapping);
    var mapper = new Thread(null, task, "isam4j-mapper", 0, false);
    try {
      mapper.start();
    } catch (OutOfMemoryError noThread) {
      throw new IOException("no thread can be started", noThread);
    }
    boolean interrupted = false;
    try {
      while (true) {
        try {
          mapper.join();
          return task.get();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static DiskMapping map(FileChannel channel, MapMode mode, long position, int length)
      throws IOException {
    if (HAS_ARENA) {
      return inArena(channel, mode, position, length);
    }
    ByteBuffer bytes = channel.map(mode, position, length);
    return new DiskMapping(bytes, () -> invokeCleaner(bytes));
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
