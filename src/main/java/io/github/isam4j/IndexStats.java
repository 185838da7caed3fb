package io.github.isam4j;

import io.github.isam4j.engine.Statistics;
import io.github.isam4j.view.CodecNames;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** An index's shape and size at one moment. Immutable. */
public final class IndexStats {
  private final Statistics statistics;
  private final CodecNames codecs;

  IndexStats(Statistics statistics, CodecNames codecs) {
    this.statistics = statistics;
    this.codecs = codecs;
  }

  /**
   * {@return the prime area's segments in each level, from the top: 1, 2, 4 and so on} Extension
   * segments are counted apart.
   */
  public List<Integer> segmentsPerLevel() {
    return statistics.segmentsPerLevel();
  }

  /** {@return the segments by which the last level is more than twice the level above} */
  public int extensionSegments() {
    return statistics.extensionSegments();
  }

  /** {@return each segment of the last level that answers for a range of keys, in key order} */
  public List<SegmentStats> segments() {
    return statistics.segments().stream().map(SegmentStats::new).toList();
  }

  /** {@return the prime area's boundary keys in each upper level, and then its entries} */
  public List<Long> entriesPerLevel() {
    return statistics.entriesPerLevel();
  }

  /** {@return the overflow segments that hold records} */
  public int overflowSegments() {
    return statistics.overflowSegments();
  }

  /**
   * {@return the inserts, updates and deletes that the prime area does not have yet} A range delete
   * counts as one.
   */
  public long overflowRecords() {
    return statistics.overflowRecords();
  }

  /** {@return the most overflow records that any one cluster has} */
  public long longestChain() {
    return statistics.longestChain();
  }

  /**
   * Counts the clusters by the length of their chains.
   *
   * @return at index 0 those with no record, and at index <i>i</i> those with at least
   *     2<sup><i>i</i>-1</sup> and fewer than 2<sup><i>i</i></sup>
   */
  public List<Long> chainLengthHistogram() {
    return statistics.chainLengthHistogram();
  }

  /** {@return the share of the last level's prime pages that entries take, from 0 to 1} */
  public double occupancy() {
    return statistics.occupancy();
  }

  /** {@return whether the index remembers {@link IsamOptions#withCompression} as on} */
  public boolean compression() {
    return statistics.compressed();
  }

  /**
   * {@return by what factor compression has shrunk the prime area's keys and values} The
   * dictionaries count towards their size. It is 1 where nothing is compressed.
   */
  public double compressionRatio() {
    return statistics.compressionRatio();
  }

  /**
   * {@return the size of all segments, with sort runs and replaced segments that readers still
   * hold}
   */
  public long bytesOnDisk() {
    return statistics.bytesOnDisk();
  }

  /**
   * {@return the reorganizations in the index's life} Each step that the index takes by itself
   * counts as one, and so does each call of {@link IsamIndex#reorganize}. Loads do not count.
   */
  public long reorganizations() {
    return statistics.reorganizations();
  }

  /** {@return the background reorganizations that have failed since the index was opened} */
  public long failedReorganizations() {
    return statistics.sinceOpen().failedReorganizations();
  }

  /** {@return the bytes that the index has written to its segments since it was opened} */
  public long bytesWritten() {
    return statistics.sinceOpen().bytesWritten();
  }

  /** {@return the heap that the index now uses of its cache's budget} */
  public long cacheBytes() {
    return statistics.sinceOpen().cacheBytes();
  }

  /** {@return for how long writers have been slowed since the open, all threads together} */
  public Duration writersDelayed() {
    return statistics.sinceOpen().writersDelayed();
  }

  /** {@return the size of the pages that the last reorganization has written, in bytes} */
  public int pageSize() {
    return statistics.pageBytes();
  }

  /** {@return the name of the key codec, as the index stores it} */
  public String keyCodecName() {
    return codecs.keys();
  }

  /** {@return the name of the value codec, as the index stores it} */
  public String valueCodecName() {
    return codecs.values();
  }

  /** {@return the main figures in one line, for a log; the wording may change} */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "levels of %s keys in %s segments, %.1f%% full%s; %d overflow records in %d segments,"
            + " longest chain %d; %d bytes; %d reorganizations",
        entriesPerLevel(),
        segmentsPerLevel(),
        100 * occupancy(),
        compressionRatio() == 1
            ? ""
            : String.format(Locale.ROOT, ", compressed %.2f to 1", compressionRatio()),
        overflowRecords(),
        overflowSegments(),
        longestChain(),
        bytesOnDisk(),
        reorganizations());
  }
}
