package io.github.isam4j.repair;

import io.github.isam4j.compression.Sections;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.SegmentReader;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.support.Progress;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The readable entries of a damaged last level, in key order. Each group leads to the next, so the
 * tables are needed only to find the next cluster after a damaged page. For one thread.
 */
final class PrimeSalvage implements EntrySource, AutoCloseable {
  private final IndexContainer container;
  private final List<SegmentSummary> segments;
  private final SalvagedTables tables;
  private final SalvagedDictionaries dictionaries;
  private final Losses losses;
  private final Progress progress;
  private final ByteSink lastKey = new ByteSink();
  private boolean hasLastKey;

  /** Whether entries may be missing since the last key. */
  private boolean inGap;

  private int index = -1;
  private @Nullable DamagedSegment segment;
  private @Nullable SegmentReader reader;

  PrimeSalvage(
      IndexContainer container,
      PrimeSummary prime,
      SalvagedTables tables,
      Losses losses,
      Progress progress) {
    this.container = container;
    this.segments = prime.segments();
    this.dictionaries = new SalvagedDictionaries(container, prime.dictionaries(), losses, progress);
    this.tables = tables;
    this.losses = losses;
    this.progress = progress;
  }

  @Override
  public @Nullable Entry next() {
    Entry entry = nextInSegment();
    while (entry == null && index + 1 < segments.size()) {
      close();
      FinishedSegment file = segments.get(++index).entries();
      segment = new DamagedSegment(container, file.id(), losses);
      segment.expectFinished(file.length(), progress);
      reader =
          new SegmentReader(
              segment, new Sections(segments.get(index).coding(), dictionaries::open));
      entry = nextInSegment();
    }
    if (inGap) {
      byte[] low =
          hasLastKey ? Keys.successor(Arrays.copyOf(lastKey.array(), lastKey.size())) : Keys.EMPTY;
      losses.addLost(low, entry == null ? null : entry.copyKey());
      inGap = false;
    }
    if (entry != null) {
      lastKey.clear().write(entry.keyArray(), 0, entry.keyLength());
      hasLastKey = true;
    }
    return entry;
  }

  private @Nullable Entry nextInSegment() {
    while (segment != null && reader != null) {
      try {
        Entry entry = reader.next();
        if (entry != null) {
          if (hasLastKey
              && Keys.compare(lastKey.array(), lastKey.size(), entry.keyArray(), entry.keyLength())
                  >= 0) {
            throw segment.corrupt(reader.position(), "expected keys that ascend, found others");
          }
          if (!hasValue(entry, segment)) {
            continue;
          }
        }
        return entry;
      } catch (CorruptIndexException e) {
        segment.report(e);
        progress.handle(segments.get(index).entries().id().pageBytes());
        inGap = true;
        // Where the lengths were read, they tell where to go on.
        long end = reader.knownEnd();
        reader.moveTo(
            end > reader.position() ? end : tables.clusterAfter(index, reader.position()));
      }
    }
    return null;
  }

  /** A value that cannot be read or decoded does not cost the others of its group. */
  private boolean hasValue(Entry entry, DamagedSegment source) {
    try {
      source.requireValue(entry);
      return true;
    } catch (CorruptIndexException e) {
      if (!dictionaries.hasReported(e)) {
        source.report(e);
      }
      progress.handle(entry.sizeBytes());
      inGap = true;
      return false;
    }
  }

  @Override
  public void close() {
    if (segment != null) {
      segment.close();
      segment = null;
    }
  }
}
