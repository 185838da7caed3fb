package io.github.isam4j.storage;

import static io.github.isam4j.storage.SegmentNames.LOCK;

import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The operating system's lock on a directory's empty lock file. For one thread at a time.
 *
 * <p>On POSIX, closing any descriptor of the file drops the process's lock, and Java does not
 * notice. So the lock is taken in two parts, the first byte and the rest. The first byte is
 * released and taken again at each check, while the rest keeps other writers out.
 */
final class LockFile implements Closeable {
  /**
   * Channels on files that a copy of this class in another class loader has locked, by identity.
   * Closing one would drop that lock, so it is kept for the next attempt.
   */
  private static final Map<Object, AsynchronousFileChannel> SPARE = new ConcurrentHashMap<>();

  private final DiskDirectory directory;
  private final Object identity;
  private final AsynchronousFileChannel channel;
  private @Nullable FileLock firstByte;

  private LockFile(DiskDirectory directory, Path file) throws IOException {
    this.directory = directory;
    this.identity = DiskDirectory.identityOf(file);
    AsynchronousFileChannel spare = SPARE.remove(identity);
    this.channel =
        spare != null ? spare : AsynchronousFileChannel.open(file, StandardOpenOption.WRITE);
  }

  static LockFile lock(DiskDirectory directory) throws IOException {
    try {
      if (!Files.exists(directory.locate().resolve(LOCK))) {
        directory.create(LOCK);
      }
    } catch (FileAlreadyExistsException byAnotherWriter) {
      // The lock decides between the two.
    }
    LockFile file = directory.open(LOCK, path -> new LockFile(directory, path));
    try {
      file.take(1, Long.MAX_VALUE - 1);
      file.firstByte = file.take(0, 1);
      return file;
    } catch (OverlappingFileLockException e) {
      SPARE.put(file.identity, file.channel);
      throw heldBy(directory, "this process");
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private FileLock take(long position, long size) {
    FileLock lock;
    try {
      lock = channel.tryLock(position, size, false);
    } catch (IOException e) {
      throw new StorageException(
          "Cannot lock %s: %s. A writer needs storage with file locks. Move the index, or open it with withReadOnly(true)."
              .formatted(directory.path().resolve(LOCK), DiskFileSystem.reason(e)),
          e);
    }
    if (lock == null) {
      throw heldBy(directory, "another process");
    }
    return lock;
  }

  /**
   * Makes sure that the directory's lock file is locked by this process, and returns the object
   * that holds it now. Throws {@link IndexLockedException} if another writer has it.
   */
  LockFile renew() throws IOException {
    if (!DiskDirectory.leadsTo(directory.locate().resolve(LOCK), identity)) {
      LockFile replacement = lock(directory);
      close();
      return replacement;
    }
    if (firstByte != null) {
      firstByte.release();
      firstByte = null;
    }
    firstByte = take(0, 1);
    return this;
  }

  static IndexLockedException heldBy(DiskDirectory directory, String holder) {
    return new IndexLockedException(
        "Expected %s to be free, but %s has the index open for writing. Close it there, or open it read-only."
            .formatted(directory.path().resolve(LOCK), holder));
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
