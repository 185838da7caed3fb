package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Whole pages of a segment in one mapping, and which of them have been checked.
 *
 * <p>A file that is cut or copied over changes under its mapping, and not every read of it faults.
 * But its last checksum then changes or faults, so that word stands for all the checks: a page is
 * trusted only if the word is the same before and after it is read.
 */
final class Extent {
  final Segment.Mapping mapping;
  final ByteBuffer bytes;
  final long firstPage;
  private final Path path;
  private final int lastWordIndex;

  // Unguarded: a lost update costs no more than a second check.
  private final long[] checkedPages;
  private long lastWordWhenChecked;

  Extent(Path path, Segment.Mapping mapping, long firstPage, int pageCount, int pageBytes) {
    this.path = path;
    this.mapping = mapping;
    this.bytes = mapping.bytes().duplicate().order(ByteOrder.BIG_ENDIAN);
    this.firstPage = firstPage;
    this.lastWordIndex = pageCount * pageBytes - Long.BYTES;
    this.checkedPages = new long[(pageCount + 63) / 64];
  }

  /** Returns the last word, for {@link #requireUnchanged}. Forgets all checks if it is new. */
  long beginRead() {
    try {
      long lastWord = bytes.getLong(lastWordIndex);
      if (lastWord != lastWordWhenChecked) {
        forgetChecks();
        MappingFaults.deliver();
        lastWordWhenChecked = lastWord;
      }
      return lastWord;
    } catch (InternalError fault) {
      throw unreadable(fault);
    }
  }

  void requireUnchanged(long lastWord) {
    try {
      if (bytes.getLong(lastWordIndex) == lastWord) {
        return;
      }
      MappingFaults.deliver();
    } catch (InternalError fault) {
      throw unreadable(fault);
    }
    forgetChecks();
    throw new StorageException("Cannot read " + path + ": it was changed while it was read.");
  }

  /** Throws if a load of this thread has faulted. */
  void requireNoFault() {
    try {
      MappingFaults.deliver();
    } catch (InternalError fault) {
      throw unreadable(fault);
    }
  }

  /** Copies bytes, or throws. */
  void copy(int index, byte[] target, int offset, int length) {
    try {
      MappingFaults.copy(bytes, index, target, offset, length);
    } catch (InternalError fault) {
      throw unreadable(fault);
    }
  }

  private StorageException unreadable(InternalError fault) {
    forgetChecks();
    return new StorageException(
        "Cannot read %s through its mapping: the file was cut short, or the device has failed."
            .formatted(path),
        fault);
  }

  boolean isChecked(int page) {
    return (checkedPages[page >>> 6] & (1L << page)) != 0;
  }

  void noteChecked(int page) {
    checkedPages[page >>> 6] |= 1L << page;
  }

  void forgetChecks() {
    Arrays.fill(checkedPages, 0);
  }
}
