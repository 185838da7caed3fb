package io.github.isam4j.storage;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Zeros at the end of a file, mapped, so that a small append is a copy and no system call. It is
 * then in the system's cache as if it had been written, so it outlives the process, and a sync
 * covers it. Guarded by its segment's lock.
 */
final class DiskRoom implements AutoCloseable {
  /**
   * Linux's file systems that overwrite in place. There the zeros have claimed their space, so a
   * full disk cannot fail a store to the mapping.
   */
  private static final Set<String> SUITABLE_TYPES = Set.of("ext4", "xfs", "tmpfs");

  /** Beyond this, writing the zeros first costs more than the call. */
  private static final int MAX_APPEND_BYTES = 1024;

  /** A writer that syncs more often than this gains nothing, and so gets no room. */
  private static final int APPENDS_BEFORE_ROOM = 256;

  /** The system caches a write in one piece, and writes all of that back for one mapped byte. */
  private static final int PIECE_BYTES = 64 << 10;

  private static final int MAX_ROOM_BYTES = 1 << 20;
  private static final int ROOM_DIVISOR = 8;

  private final Path path;
  private final RandomAccessFile file;
  private final byte[] readBack = new byte[MAX_APPEND_BYTES];
  private @Nullable Boolean suitable;
  private @Nullable DiskMapping mapping;
  private long mappedStart;

  /** A sync resets it without the lock. A lost update only moves the start of the room. */
  private volatile int unsyncedAppends;

  DiskRoom(Path path, RandomAccessFile file) {
    this.path = path;
    this.file = file;
  }

  void noteSync() {
    unsyncedAppends = 0;
  }

  /** Returns false if the caller must write the bytes. */
  boolean tryAppend(long position, byte[] source, int offset, int length) {
    DiskMapping known = mapping;
    if (known == null
        || length > MAX_APPEND_BYTES
        || position + length > mappedStart + known.bytes().limit()) {
      return false;
    }
    ByteBuffer bytes = known.bytes();
    int at = (int) (position - mappedStart);
    bytes.put(at, source, offset, length);
    // The JVM reports a store that has failed only some time later, so this is the check for now.
    bytes.get(at, readBack, 0, length);
    return Arrays.equals(readBack, 0, length, source, offset, offset + length);
  }

  /** Hears of an append that had to be written, and tells whether room has come to pay. */
  boolean isDueAfter(int length) {
    int count = length > MAX_APPEND_BYTES ? 0 : Math.min(unsyncedAppends + 1, APPENDS_BEFORE_ROOM);
    unsyncedAppends = count;
    return count == APPENDS_BEFORE_ROOM && isSuitable();
  }

  /** Moves the file pointer. If the storage fails, the next appends are written too. */
  void makeFrom(long end) {
    close();
    try {
      long roomBytes = Math.min(MAX_ROOM_BYTES, Math.max(PIECE_BYTES, end / ROOM_DIVISOR));
      long roomEnd = (end + roomBytes + MAX_APPEND_BYTES) / PIECE_BYTES * PIECE_BYTES;
      writeZeros(end, roomEnd);
      mappedStart = end;
      mapping = DiskMapping.forWriting(file.getChannel(), end, (int) (roomEnd - end));
    } catch (IOException e) {
      LoggerFactory.getLogger(DiskRoom.class).debug("Appending to {} without room", path, e);
      unsyncedAppends = 0;
    }
  }

  private boolean isSuitable() {
    if (suitable == null) {
      try {
        suitable =
            System.getProperty("os.name", "").equals("Linux")
                && SUITABLE_TYPES.contains(Files.getFileStore(path).type());
      } catch (IOException unknownType) {
        suitable = false;
      }
    }
    return suitable;
  }

  /**
   * Also over zeros that are there already. A power loss or a copy of the file may have left those
   * as a hole or as shared blocks, which have claimed no space.
   */
  private void writeZeros(long start, long end) throws IOException {
    byte[] zeros = new byte[PIECE_BYTES];
    file.seek(start);
    for (long position = start; position < end; ) {
      int count = (int) (PIECE_BYTES - position % PIECE_BYTES);
      file.write(zeros, 0, count);
      position += count;
    }
  }

  /** Unmaps. The zeros stay, since no file is ever shortened. */
  @Override
  public void close() {
    DiskMapping known = mapping;
    mapping = null;
    if (known != null) {
      known.close();
    }
  }
}
