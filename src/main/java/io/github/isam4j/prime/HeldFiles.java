package io.github.isam4j.prime;

import io.github.isam4j.compression.OpenDictionaries;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PagedSegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an open prime area has of its files: the pages of some, and the keys of the top levels. That
 * stays readable when a writer in another process has deleted the files.
 */
public final class HeldFiles {
  private final Map<FinishedSegment, PagedSegment> pages = new HashMap<>();
  private final Map<FinishedSegment, Boundaries> keys = new HashMap<>();

  /** Holds nothing if there is no prime area. */
  public HeldFiles(@Nullable PrimeArea prime) {
    if (prime == null) {
      return;
    }
    List<List<FinishedSegment>> levels = prime.summary().upperLevels();
    for (int level = 0; level < levels.size(); level++) {
      for (int number = 0; number < levels.get(level).size(); number++) {
        FinishedSegment file = levels.get(level).get(number);
        if (level < levels.size() - 1) {
          keys.put(file, prime.keysOf(level, number));
        } else {
          pages.put(file, prime.parent(file.name()));
        }
      }
    }
    for (int index = 0; index < prime.segmentCount(); index++) {
      PrimeSegment segment = prime.segment(index);
      pages.put(segment.summary().entries(), segment.entries.pages());
      FinishedSegment filters = segment.summary().filters();
      if (filters != null && segment.filters != null) {
        pages.put(filters, segment.filters);
      }
      for (OpenDictionaries.Lease lease : segment.leases) {
        lease.handle().stored().files().forEach(file -> pages.put(file, lease.pages()));
      }
    }
  }

  /** They belong to the prime area, which closes them. */
  public @Nullable PagedSegment pagesOf(FinishedSegment file) {
    return pages.get(file);
  }

  @Nullable Boundaries keysOf(FinishedSegment file) {
    return keys.get(file);
  }

  /** Writes what follows the header in a file of the top levels. Returns false for any other. */
  public boolean tryWrite(FinishedSegment file, SegmentWriter out) {
    Boundaries held = keys.get(file);
    if (held != null) {
      held.write(out);
    }
    return held != null;
  }
}
