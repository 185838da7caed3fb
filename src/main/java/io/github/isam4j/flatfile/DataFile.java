package io.github.isam4j.flatfile;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.flatfile.scan.ByteSource;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/**
 * The data file, open for reading only. Safe for any number of threads. It does not use a {@code
 * FileChannel}, which an interrupt would close for all threads, nor a mapping, which would fault if
 * the file's owner truncated the file.
 */
final class DataFile implements ByteSource, AutoCloseable {
  private final Path path;

  /** Guarded by this. */
  private final RandomAccessFile file;

  /** Guarded by this. */
  private boolean closed;

  DataFile(Path path) {
    this.path = path;
    if (!Files.isRegularFile(path)) {
      String found =
          Files.isDirectory(path)
              ? "a directory"
              : Files.exists(path) ? "a pipe or device" : "none";
      throw new StorageException("Expected a file at " + path + ", found " + found + ".");
    }
    requireSpellable(path);
    try {
      this.file = new RandomAccessFile(path.toFile(), "r");
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** A path from a listing can have bytes that are lost in its text, which names another file. */
  static void requireSpellable(Path path) {
    String text = path.toString();
    try {
      if (path.getFileSystem().getPath(text).equals(path)) {
        return;
      }
    } catch (InvalidPathException unspellable) {
      // The message below says more.
    }
    throw new StorageException(
        "The locale cannot spell the path %s. Start Java in a locale that can, such as LC_ALL=C.UTF-8, or link to the file under another name."
            .formatted(text));
  }

  @Override
  public Path path() {
    return path;
  }

  synchronized void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The indexed file " + path + " is closed");
    }
  }

  @Override
  public synchronized void read(long position, byte[] target, int offset, int length) {
    requireOpen();
    try {
      file.seek(position);
      for (int done = 0, count; done < length; done += count) {
        // The JDK copies through a native buffer as large as the request.
        count = file.read(target, offset + done, Math.min(length - done, 1 << 20));
        if (count < 0) {
          throw new FileChangedException(path, "it has become shorter");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** For long work to call now and then. */
  void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("Interrupted while reading " + path);
    }
  }

  StorageException failure(IOException cause) {
    return new StorageException("Cannot read " + path + ": " + cause.getMessage(), cause);
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      file.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
