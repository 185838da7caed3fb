package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Whole pages of a segment in one mapping, and which of them have been checked.
 *
 * <p>A file that is cut or copied over changes under its mapping, and not every read of it faults.
 * But its last checksum then changes or faults, so that word stands for all the checks: a page is
 * trusted only if the word is the same before and after it is read.
 */
final class Extent {
  final ByteBuffer bytes;
  final long firstPage;
  final int pageCount;

  private final Segment.Mapping mapping;
  private final int pageBytes;
  private final Path path;
  private final int lastWordIndex;

  // Unguarded. A lost mark costs a second check. A mark that races with forgetChecks can keep those
  // of its word, whose pages have each passed a check before.
  private final long[] checkedPages;
  private long lastWordWhenChecked;
  private boolean hasLastWord;

  private @Nullable Reference<Extent> inResidency;

  Extent(Path path, Segment.Mapping mapping, long firstPage, int pageCount, int pageBytes) {
    this.path = path;
    this.mapping = mapping;
    this.bytes = mapping.bytes().duplicate().order(ByteOrder.BIG_ENDIAN);
    this.firstPage = firstPage;
    this.pageCount = pageCount;
    this.pageBytes = pageBytes;
    this.lastWordIndex = pageCount * pageBytes - Long.BYTES;
    this.checkedPages = new long[(pageCount + 63) / 64];
  }

  /** Equal for all extents that map the same bytes. */
  List<Object> place() {
    return List.of(path, firstPage);
  }

  long sizeBytes() {
    return (long) pageCount * pageBytes;
  }

  /** False for storage that lies on the heap. */
  boolean isOfFile() {
    return bytes instanceof MappedByteBuffer;
  }

  /** Has this count among the files that are to fit in memory, until it is closed. */
  void countInResidency() {
    inResidency = Residency.add(this);
  }

  void close() {
    if (inResidency != null) {
      Residency.remove(inResidency, sizeBytes());
    }
    mapping.close();
  }

  /**
   * Has the system read exactly these pages, unless it has them, and waits for that. {@code load}
   * announces them by {@code madvise} before it touches them, so no fault reads around them.
   */
  void fetch(int page, int count) {
    load(page * pageBytes, count * pageBytes);
  }

  /** Fetches what {@link #beginRead} touches. */
  void fetchLastWord() {
    if (!hasLastWord) {
      load(lastWordIndex, Long.BYTES);
      hasLastWord = true;
    }
  }

  /** A failure is left for the read that needs the bytes to find. */
  private void load(int index, int length) {
    try {
      if (bytes instanceof MappedByteBuffer file) {
        file.slice(index, length).load();
        MappingFaults.deliver();
      }
    } catch (Exception | InternalError e) {
      MappingFaults.dismiss();
      LoggerFactory.getLogger(Extent.class).debug("Could not fetch pages of {}", path, e);
    }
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
    hasLastWord = false;
  }
}
