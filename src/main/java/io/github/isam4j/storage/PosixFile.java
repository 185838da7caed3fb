package io.github.isam4j.storage;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A file on one descriptor, without a lock. An asynchronous channel whose executor is the calling
 * thread makes plain {@code pread}, {@code pwrite} and {@code fdatasync} calls, and ignores
 * interrupts. It also takes a path's bytes as they are, which {@code java.io.File} does not.
 */
final class PosixFile extends OpenFile {
  /** The JDK copies through native memory, and keeps that much for the life of each thread. */
  private static final int MAX_PIECE_BYTES = 128 << 10;

  /** See {@link PageWriter} for why such a write must not be cut into pieces. */
  private static final int LARGE_WRITE_BYTES = 2 << 20;

  private static final Queue<ByteBuffer> LARGE_BUFFERS = new ConcurrentLinkedQueue<>();
  private static final AtomicInteger UNMADE_LARGE_BUFFERS = new AtomicInteger(4);
  private static final ExecutorService CALLER = new CallingThread();

  private final AsynchronousFileChannel channel;

  private PosixFile(Object identity, AsynchronousFileChannel channel) {
    super(identity);
    this.channel = channel;
  }

  static PosixFile open(Path path, boolean writes) throws IOException {
    var channel =
        AsynchronousFileChannel.open(path, writes ? Set.of(READ, WRITE) : Set.of(READ), CALLER);
    try {
      return new PosixFile(DiskDirectory.identityOf(path), channel);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  @Override
  long size() throws IOException {
    return channel.size();
  }

  @Override
  int read(long position, byte[] target, int offset, int length) throws IOException {
    return resultOf(channel.read(pieceOf(target, offset, length), position));
  }

  @Override
  int write(long position, byte[] source, int offset, int length) throws IOException {
    ByteBuffer large = length >= LARGE_WRITE_BYTES ? borrowLargeBuffer() : null;
    if (large == null) {
      return resultOf(channel.write(pieceOf(source, offset, length), position));
    }
    try {
      large.clear().put(source, offset, LARGE_WRITE_BYTES).flip();
      return resultOf(channel.write(large, position));
    } finally {
      LARGE_BUFFERS.add(large);
    }
  }

  private static ByteBuffer pieceOf(byte[] bytes, int offset, int length) {
    return ByteBuffer.wrap(bytes, offset, Math.min(length, MAX_PIECE_BYTES));
  }

  private static @Nullable ByteBuffer borrowLargeBuffer() {
    ByteBuffer free = LARGE_BUFFERS.poll();
    if (free != null || UNMADE_LARGE_BUFFERS.getAndUpdate(n -> Math.max(0, n - 1)) == 0) {
      return free;
    }
    try {
      return ByteBuffer.allocateDirect(LARGE_WRITE_BYTES);
    } catch (OutOfMemoryError noNativeMemory) {
      return null;
    }
  }

  @Override
  void sync() throws IOException {
    channel.force(false);
  }

  @Override
  void release() throws IOException {
    channel.close();
  }

  private static final class CallingThread extends AbstractExecutorService {
    @Override
    public void execute(Runnable task) {
      task.run();
    }

    @Override
    public void shutdown() {}

    @Override
    public List<Runnable> shutdownNow() {
      return List.of();
    }

    @Override
    public boolean isShutdown() {
      return false;
    }

    @Override
    public boolean isTerminated() {
      return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return false;
    }
  }
}
