package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stops a segment's appends when its file or its directory is no longer this writer's. Guarded by
 * its segment's lock.
 *
 * <p>Each append to a log looks at the owner's record through a mapping, which takes no system
 * call. A file is still the writer's own if its name leads to it, the last bytes appended are
 * there, and nothing follows them. An append through the mapping checks the last two conditions
 * there. An append by a write call checks them only now and then, which saves system calls when
 * many appends follow each other.
 */
final class AppendGuard implements AutoCloseable {
  /** How many bytes after the last append must be zeros or missing. No commit starts with those. */
  static final int FOLLOWING_BYTES = 2 * Long.BYTES;

  /** Copying an index's files, or opening it and writing, takes longer than such a pause. */
  private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(250);

  private static final long FULL_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final DiskContainer container;
  private final String name;
  private final OpenFile file;
  private final @Nullable DiskLock lock;
  private DiskLock.@Nullable Watch watch;

  /** The last eight bytes of the segment, with zeros in front where it is shorter. */
  private long lastWord;

  private long lastWriteNanos = System.nanoTime();
  private long lastFullCheckNanos = lastWriteNanos;

  AppendGuard(DiskContainer container, String name, OpenFile file, long end) throws IOException {
    this.container = container;
    this.name = name;
    this.file = file;
    this.lastWord = readAround(end).clear().getLong(0);
    this.lock = container.heldLock();
  }

  /** For a log, whose appends are commits. */
  void startWatching() {
    watch = lock == null ? null : lock.watch();
  }

  long lastWord() {
    return lastWord;
  }

  /** Makes no system call unless the owner's record has changed. */
  void requireNoTakeover() {

    if (lock != null && watch != null && !watch.isUnchanged() && lock.isOpen()) {
      lock.ensureValid();
      close();
      startWatching();
    }
  }

  /** Comes before an append that is written. {@code always} asks for a look at the file. */
  void beforeWrite(long end, boolean always) throws IOException {
    long now = System.nanoTime();
    if (!checkAllIfDue(end, now) && (always || now - lastWriteNanos > PAUSE_NANOS)) {
      requireOwnEnd(end);
    }
  }

  /** Comes before zeros are written for more room. */
  void beforeZeros(long end) throws IOException {
    if (!checkAllIfDue(end, System.nanoTime())) {
      requireOwnFile(end);
    }
  }

  private boolean checkAllIfDue(long end, long now) throws IOException {
    if (now - lastFullCheckNanos <= FULL_CHECK_NANOS) {
      return false;
    }
    requireOwnFile(end);
    if (lock != null && lock.isOpen()) {
      lock.ensureValid();
    }
    lastFullCheckNanos = now;
    return true;
  }

  void noteWrite(byte[] source, int offset, int length) {
    noteAppend(source, offset, length);
    lastWriteNanos = System.nanoTime();
  }

  void noteAppend(byte[] source, int offset, int length) {
    if (length >= Long.BYTES) {
      lastWord = ByteBuffer.wrap(source).getLong(offset + length - Long.BYTES);
    } else {
      for (int i = 0; i < length; i++) {
        lastWord = (lastWord << Byte.SIZE) | (source[offset + i] & 0xff);
      }
    }
  }

  /** A file that its own container has renamed or deleted has no name to check. */
  void requireOwnFile(long end) throws IOException {
    if (file.equals(container.appending.get(name))
        && !DiskDirectory.leadsTo(container.directory.locate().resolve(name), file.identity)) {
      throw lost(name + " was deleted or replaced");
    }
    requireOwnEnd(end);
  }

  private void requireOwnEnd(long end) throws IOException {
    ByteBuffer found = readAround(end);
    if (found.limit() < Long.BYTES || !isOwnEnd(found.clear(), Long.BYTES, lastWord)) {
      throw lost("another writer or a copy has changed " + name);
    }
  }

  /** Whether a word comes before an index in some bytes, and only zeros after it. */
  static boolean isOwnEnd(ByteBuffer bytes, int index, long lastWord) {
    return bytes.getLong(index - Long.BYTES) == lastWord
        && (bytes.getLong(index) | bytes.getLong(index + Long.BYTES)) == 0;
  }

  /** The word before a position and the bytes after it, with the limit at the end of the file. */
  private ByteBuffer readAround(long end) throws IOException {
    byte[] bytes = new byte[Long.BYTES + FOLLOWING_BYTES];
    int missing = (int) Math.max(0, Long.BYTES - end);
    int count = file.read(end - Long.BYTES + missing, bytes, missing, bytes.length - missing);
    return ByteBuffer.wrap(bytes).limit(missing + Math.max(0, count));
  }

  private StorageException lost(String reason) {
    return lock != null
        ? lock.giveUp(reason)
        : new StorageException("Cannot go on in " + container.path() + ": " + reason + ".");
  }

  @Override
  public void close() {
    DiskLock.Watch known = watch;
    watch = null;
    if (known != null) {
      known.mapping().close();
    }
  }
}
