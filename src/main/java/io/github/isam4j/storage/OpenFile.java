package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A file that any number of threads read and write by position. It never uses a {@code
 * FileChannel}, because an interrupt closes that for every thread that shares it.
 */
abstract sealed class OpenFile implements Closeable permits PosixFile, WindowsFile {
  /** See {@link DiskDirectory#identityOf}. */
  final Object identity;

  private final AtomicInteger userCount = new AtomicInteger(1);

  OpenFile(Object identity) {
    this.identity = identity;
  }

  static OpenFile forReading(Path path) throws IOException {
    return open(path, false);
  }

  /** The file must exist. */
  static OpenFile forWriting(Path path) throws IOException {
    return open(path, true);
  }

  private static OpenFile open(Path path, boolean writes) throws IOException {
    return Platform.WINDOWS && path.getFileSystem().provider().getScheme().equals("file")
        ? Platform.despiteSharing(() -> WindowsFile.open(path, writes))
        : PosixFile.open(path, writes);
  }

  abstract long size() throws IOException;

  /** Reads at least one byte and returns how many, or returns -1 at the end of the file. */
  abstract int read(long position, byte[] target, int offset, int length) throws IOException;

  /** Writes at least one byte and returns how many, or throws and has written none. */
  abstract int write(long position, byte[] source, int offset, int length) throws IOException;

  /** Makes the bytes and the size survive power loss. */
  abstract void sync() throws IOException;

  abstract void release() throws IOException;

  /** Returns how many bytes were read, which is less than asked for only at the end of the file. */
  final int readUpTo(long position, byte[] target, int offset, int length) throws IOException {
    int done = 0;
    while (done < length) {
      int count = read(position + done, target, offset + done, length - done);
      if (count < 0) {
        break;
      }
      done += count;
    }
    return done;
  }

  final void readFully(long position, byte[] target, int offset, int length) throws IOException {
    if (position < 0 || readUpTo(position, target, offset, length) < length) {
      throw new EOFException("the file does not have them");
    }
  }

  final void writeFully(long position, byte[] source, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      done += write(position + done, source, offset + done, length - done);
    }
  }

  /** Returns the result of a call that has ended, or soon will. An interrupt's flag stays set. */
  static <T extends @Nullable Object> T resultOf(Future<T> call) throws IOException {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return call.get();
        } catch (InterruptedException e) {
          interrupted = true;
        } catch (ExecutionException e) {
          if (e.getCause() instanceof StorageException cause) {
            throw cause;
          }
          throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Adds a user, who closes the file once. Fails if the last user has closed it. */
  final boolean tryShare() {
    return userCount.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  @Override
  public final void close() throws IOException {
    if (userCount.decrementAndGet() == 0) {
      release();
    }
  }
}
