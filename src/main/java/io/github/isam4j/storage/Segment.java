package io.github.isam4j.storage;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An open handle on an append-only run of bytes: on disk, one file. There is no way to overwrite or
 * shorten it.
 *
 * <p>One thread appends at a time. Any number may read, map and sync meanwhile. A method that a
 * later release adds here, to {@link Container} or to {@link FileSystem} will have a default.
 */
public interface Segment extends AutoCloseable {
  /** {@return where this segment lies, for messages} */
  Path path();

  /** {@return how many bytes the segment holds now} */
  long sizeBytes();

  /**
   * Reads exactly so many bytes, or fails.
   *
   * @param position where in the segment to start
   * @param target receives the bytes
   * @param offset where in {@code target} they go
   * @param length how many to read
   */
  void read(long position, byte[] target, int offset, int length);

  /**
   * Adds bytes at the end. On return they survive the death of the process. After a failure, any
   * leading part of them may have been added.
   *
   * @param source holds the bytes
   * @param offset where in {@code source} they start
   * @param length how many to add
   */
  void append(byte[] source, int offset, int length);

  /**
   * Has this handle append from a position on, and lets it keep <em>room</em>: zeros after the last
   * append, which make small appends quicker. Other handles count the room as part of the segment,
   * now and after a close or a crash, and may see the bytes of an append under way in any order.
   * Storage that has no use for room keeps this default.
   *
   * @param position where the last append ended; only zeros may follow, and none that was appended
   * @return false if appends cannot go on there, and then nothing has changed
   */
  default boolean keepRoomFrom(long position) {
    return position == sizeBytes();
  }

  /** Makes all that was appended before this call survive power loss. */
  void sync();

  /**
   * Makes bytes that the segment holds readable in place. Storage that cannot do so keeps this
   * default, and is read through a pool instead.
   *
   * @param position where to start
   * @param length how many bytes are wanted
   * @return a mapping of them all, or of a leading part that ends at a multiple of 65,536 in the
   *     segment; null if this storage does not map
   */
  default @Nullable Mapping map(long position, int length) {
    return null;
  }

  /**
   * Releases the handle, without syncing. Mappings stay valid. A second call does nothing. Of the
   * other methods only {@link #path} may be called afterwards; the rest need not notice the
   * mistake, and either work or throw {@link io.github.isam4j.error.StorageException}.
   */
  @Override
  void close();

  /**
   * Part of a segment, readable in place. Reading it after {@link #close} may kill the JVM, so
   * leave mappings to {@link PageBuffer#mapped()}, which never does.
   */
  interface Mapping extends AutoCloseable {
    /** {@return the mapped bytes, from index 0 up to the buffer's limit} */
    ByteBuffer bytes();

    /** Unmaps. Called once, when no thread reads the bytes any more. */
    @Override
    void close();
  }
}
