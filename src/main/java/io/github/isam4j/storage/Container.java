package io.github.isam4j.storage;

import java.nio.file.Path;
import java.util.List;

/**
 * One index's storage: a flat set of named segments, and a lock. It holds no resource itself, and
 * is safe for any number of threads.
 *
 * <p>A container stays with the storage that it was opened on. If another directory takes its path,
 * the container either goes on using its own directory or fails. It never changes the other
 * directory.
 *
 * <p>Creations, renames and deletes show at once, but until {@link #sync} a power loss may undo any
 * of them, in any order.
 *
 * <p>A segment's name is a plain file name: it is not empty, has no slash, backslash, colon or NUL,
 * and does not end in a dot or a space. The names {@code lock} and {@code lock.owner}, in upper or
 * lower case, are reserved. Given a name that breaks these rules, the containers of {@link
 * FileSystem#disk} and {@link FileSystem#memory} throw {@link IllegalArgumentException}.
 */
public interface Container {
  /** {@return where this container lies, for messages} */
  Path path();

  /**
   * Takes the writer's lock, without waiting. The end of the process releases it too.
   *
   * @return the held lock
   * @throws io.github.isam4j.error.IndexLockedException if it is held, in this process or another
   */
  Lock lock();

  /** {@return the names of all that the container holds, sorted, without the lock} */
  List<String> list();

  /** {@return the sum of the segments' sizes} */
  long sizeBytes();

  /**
   * Tells how much more can be stored. An index asks now and then, from any thread. It starts to
   * refuse puts before the storage is full, so that it still has space to delete entries and to
   * reorganize. Storage that cannot tell keeps this default.
   *
   * @return the free bytes of the volume, or {@link Long#MAX_VALUE} if they are not known
   */
  default long usableBytes() {
    return Long.MAX_VALUE;
  }

  /**
   * Makes an empty segment.
   *
   * @param name a name that is not in use
   * @return a handle that reads and appends
   */
  Segment create(String name);

  /**
   * Opens a segment for reading. The handle sees what other handles append later.
   *
   * @param name a segment that exists
   * @return a handle that only reads
   */
  Segment open(String name);

  /**
   * Opens a segment to go on at its end. A segment has one appending handle at a time.
   *
   * @param name a segment that exists
   * @return a handle that reads and appends
   */
  Segment openForAppend(String name);

  /**
   * Renames a segment atomically: even after a power loss, the new name leads to what it led to
   * before, or to this segment.
   *
   * @param from the segment's name
   * @param to its new name; a segment of that name is replaced
   */
  void rename(String from, String to);

  /**
   * Deletes a segment, if it exists. While the segment is open or mapped, this either fails or
   * leaves those handles working.
   *
   * @param name the segment's name
   */
  void delete(String name);

  /** Makes all creations, renames and deletes so far survive power loss. */
  void sync();

  /** A container's lock, while it is held. */
  interface Lock extends AutoCloseable {
    /**
     * Makes sure that no other writer can have got in since the lock was taken. An index calls this
     * before it creates, renames or deletes a segment, and after it has synced commits. A lock that
     * cannot be lost keeps this default.
     *
     * @throws io.github.isam4j.error.StorageException if the lock is lost, or cannot be checked
     */
    default void ensureValid() {}

    /** Releases the lock. A second call does nothing. */
    @Override
    void close();
  }
}
