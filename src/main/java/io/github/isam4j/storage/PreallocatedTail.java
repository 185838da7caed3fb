package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The <em>room</em> of {@link Segment#keepRoomFrom} on a disk: zeros at the end of a file, mapped,
 * so that a small append is a copy and needs no system call. The appended bytes are then in the
 * system's cache, as they would be after a write call. So they outlive the process, and a sync
 * covers them. Guarded by its segment's lock.
 */
final class PreallocatedTail implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PreallocatedTail.class);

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

  /**
   * With this fraction of its room left, a writer has the next mapped, and need not wait for it.
   */
  private static final int AHEAD_DIVISOR = 4;

  /**
   * A writer that has gone over to frequent syncs gives its mapping up after so many of them. By
   * then they have cost about as much as new room would.
   */
  private static final int FREQUENT_SYNCS = 8;

  /** How far ahead of the clock a file's time may be set. */
  private static final int MAX_SECONDS_AHEAD = 2;

  private final DiskDirectory directory;
  private final String name;
  private final OpenFile file;
  private final byte[] readBack = new byte[MAX_APPEND_BYTES];
  private @Nullable Boolean suitable;
  private @Nullable DiskMapping mapping;
  private long mappedStart;
  private long zerosEnd;

  // The mapping that is being made to follow the present one, and where it starts.
  private DiskMapping.@Nullable Task coming;
  private long comingStart;

  private int unsyncedAppends;
  private int frequentSyncs;

  /** The room that an earlier writer has left ends here. */
  private final long firstSizeBytes;

  /** The whole second of the time that the file last showed, while that room lasts. */
  private long shownSecond;

  // Whether there were appends since the last sync that did not change the file's size.
  private boolean stored;
  private boolean writtenInOldRoom;

  PreallocatedTail(DiskDirectory directory, String name, OpenFile file) throws IOException {
    this.directory = directory;
    this.name = name;
    this.file = file;
    this.firstSizeBytes = file.size();
    this.shownSecond = modifiedSecond(directory.locate().resolve(name));
  }

  /** Whether such an append is for the mapping. */
  boolean covers(long position, int length) {
    return length <= MAX_APPEND_BYTES
        && position + length + AppendGuard.FOLLOWING_BYTES <= mappedEnd();
  }

  private long mappedEnd() {
    return mapping == null ? 0 : mappedStart + mapping.bytes().limit();
  }

  /**
   * Returns false if the caller must write the bytes, also where the room is not as it was left.
   *
   * @param lastWord the eight bytes that should come before the position
   */
  boolean tryAppend(long position, long lastWord, byte[] source, int offset, int length) {
    unsyncedAppends =
        length > MAX_APPEND_BYTES ? 0 : Math.min(unsyncedAppends + 1, APPENDS_BEFORE_ROOM);
    if (coming != null && !covers(position, length)) {
      takeComing();
    }
    DiskMapping known = mapping;
    if (known == null || !covers(position, length)) {
      return false;
    }
    ByteBuffer bytes = known.bytes();
    int at = (int) (position - mappedStart);
    try {
      if (AppendGuard.isOwnEnd(bytes, at, lastWord)) {
        stored = true;
        bytes.put(at, source, offset, length);
        // The JVM reports a store that has failed only some time later, so this is the check.
        MappingFaults.copy(bytes, at, readBack, 0, length);
        if (Arrays.equals(readBack, 0, length, source, offset, offset + length)) {
          return true;
        }
      }
    } catch (InternalError fault) {
      LOG.debug("A store to {} in {} has faulted", name, directory.path(), fault);
    }
    MappingFaults.dismiss();
    return false;
  }

  /** Hears of an append that had to be written. */
  void noteWrite(long position, int length) {
    boolean inOldRoom = position + length <= firstSizeBytes;
    writtenInOldRoom |= inOldRoom;
    stored |= !inOldRoom && position + length <= zerosEnd;
    if (covers(position, length)) {
      unmap(); // A store to it has failed.
    }
  }

  /** Whether room has come to pay, and there is little or none after this end of the appends. */
  boolean isDue(long end) throws IOException {
    return unsyncedAppends == APPENDS_BEFORE_ROOM
        && coming == null
        && end + roomBytes(end) / AHEAD_DIVISOR > mappedEnd()
        && end >= Long.BYTES
        && isSuitable();
  }

  private static long roomBytes(long end) {
    return Math.min(MAX_ROOM_BYTES, Math.max(PIECE_BYTES, end / ROOM_DIVISOR));
  }

  /** Writes more zeros, and has them mapped. If the storage fails, the appends are written. */
  void extend(long end) {
    try {
      long from = Math.max(end, mappedEnd());
      long roomEnd = (from + roomBytes(end) + MAX_APPEND_BYTES) / PIECE_BYTES * PIECE_BYTES;
      zerosEnd = Math.max(zerosEnd, roomEnd);
      writeZeros(from, roomEnd);
      comingStart = end - Long.BYTES;
      coming =
          new DiskMapping.Task(
              directory, name, file, true, comingStart, (int) (roomEnd - comingStart));
    } catch (IOException e) {
      noteFailure(e);
    }
  }

  private void takeComing() {
    DiskMapping.Task task = coming;
    coming = null;
    if (task != null) {
      try {
        DiskMapping next = task.await();
        unmap();
        mapping = next;
        mappedStart = comingStart;
        suitable = next != null;
      } catch (IOException | StorageException e) {
        noteFailure(e);
      }
    }
  }

  private void noteFailure(Exception e) {
    LOG.debug("Appending to {} in {} without room", name, directory.path(), e);
    unsyncedAppends = 0;
  }

  private boolean isSuitable() throws IOException {
    if (suitable == null) {
      suitable =
          DiskMapping.CAN_UNMAP
              && SUITABLE_TYPES.contains(Platform.fileSystemType(directory.locate()));
    }
    return suitable;
  }

  boolean hidesChanges() {
    return stored || writtenInOldRoom;
  }

  /**
   * For a sync or a close: lets a tool that copies by size and time see the appends to room. A
   * store changes neither, so the room grows by a byte. A write changes the time, but rsync
   * compares whole seconds, so the time moves on to the next one if it must.
   */
  void showChanges() {
    frequentSyncs =
        unsyncedAppends < APPENDS_BEFORE_ROOM ? Math.min(frequentSyncs + 1, FREQUENT_SYNCS) : 0;
    unsyncedAppends = 0;
    if (frequentSyncs == FREQUENT_SYNCS) {
      close();
    }
    try {
      if (!(stored && tryGrow()) && hidesChanges()) {
        advanceTime();
      }
      stored = false;
      writtenInOldRoom = false;
    } catch (IOException e) {
      LOG.debug("Could not set the time of {} in {}", name, directory.path(), e);
    }
  }

  private boolean tryGrow() {
    try {
      zerosEnd = file.size() + 1;
      file.writeFully(zerosEnd - 1, new byte[1], 0, 1);
      return true;
    } catch (IOException diskFull) {
      return false;
    }
  }

  private void advanceTime() throws IOException {
    Path path = directory.locate().resolve(name);
    Instant now = Instant.now();
    long ahead = Math.max(0, Math.min(MAX_SECONDS_AHEAD, shownSecond + 1 - now.getEpochSecond()));
    Files.setLastModifiedTime(path, FileTime.from(now.plusSeconds(ahead)));
    shownSecond = now.getEpochSecond() + ahead;
  }

  private static long modifiedSecond(Path path) throws IOException {
    return Files.getLastModifiedTime(path).toInstant().getEpochSecond();
  }

  /**
   * Also over zeros that are there already. A power loss or a copy of the file may have left those
   * as a hole or as shared blocks, which have claimed no space.
   */
  private void writeZeros(long start, long end) throws IOException {
    byte[] zeros = new byte[PIECE_BYTES];
    for (long position = start; position < end; ) {
      int count = (int) (PIECE_BYTES - position % PIECE_BYTES);
      file.writeFully(position, zeros, 0, count);
      position += count;
    }
  }

  /** Unmaps. The zeros stay, since no file is ever shortened. */
  @Override
  public void close() {
    takeComing();
    unmap();
  }

  private void unmap() {
    DiskMapping known = mapping;
    mapping = null;
    if (known != null) {
      known.close();
    }
  }
}
