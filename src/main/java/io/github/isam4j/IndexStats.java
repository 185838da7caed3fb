package io.github.isam4j;

import io.github.isam4j.engine.Statistics;
import io.github.isam4j.view.CodecNames;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * An index's shape and size at one moment. Immutable.
 *
 * <p>The <em>prime area</em> is the part of the index that was built from sorted data. Its last
 * level holds the entries, in <em>clusters</em> of neighbours. Later writes go to the
 * <em>overflow</em>, where each cluster has a <em>chain</em> of records, until a reorganization
 * merges them into the prime area. A <em>segment</em> is one file of either part.
 */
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

  /**
   * {@return how many segments the last level has beyond its regular number} The regular number is
   * twice that of the level above, and is the last element of {@link #segmentsPerLevel}.
   */
  public int extensionSegments() {
    return statistics.extensionSegments();
  }

  /**
   * {@return the figures of each segment of the last level, in key order, in an unmodifiable list}
   * It leaves out the empty segments that only fill the level up to its regular number.
   */
  public List<SegmentStats> segments() {
    return statistics.segments().stream().map(SegmentStats::new).toList();
  }

  /**
   * {@return the number of boundary keys in each upper level, from the top, and last the number of
   * entries in the prime area}
   */
  public List<Long> entriesPerLevel() {
    return statistics.entriesPerLevel();
  }

  /** {@return how many segments of the overflow hold records} */
  public int overflowSegments() {
    return statistics.overflowSegments();
  }

  /**
   * {@return how many inserts, updates and deletes have not been merged into the prime area yet} A
   * range delete counts as one.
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
   * @return at index 0 the number of clusters with no overflow record, and at index <i>i</i> the
   *     number with at least 2<sup><i>i</i>-1</sup> and fewer than 2<sup><i>i</i></sup> records
   */
  public List<Long> chainLengthHistogram() {
    return statistics.chainLengthHistogram();
  }

  /** {@return the share of the last level's prime pages that entries take, from 0 to 1} */
  public double occupancy() {
    return statistics.occupancy();
  }

  /**
   * {@return whether compression is on} Segments that were written before a change of {@link
   * IsamOptions#withCompression} stay as they are until they are rewritten.
   */
  public boolean compression() {
    return statistics.compressed();
  }

  /**
   * {@return the plain size of the prime area's keys and values, divided by their compressed size}
   * The compressed size includes the dictionaries. The ratio is 1 if nothing is compressed.
   */
  public double compressionRatio() {
    return statistics.compressionRatio();
  }

  /**
   * {@return the size of all the index's files, in bytes} This includes the temporary files of
   * sorts, and replaced segments that a cursor or snapshot still needs.
   */
  public long bytesOnDisk() {
    return statistics.bytesOnDisk();
  }

  /**
   * {@return how often the index has been reorganized since it was created} Each background step
   * counts as one, and so does each call of {@link IsamIndex#reorganize}. Loads do not count.
   */
  public long reorganizations() {
    return statistics.reorganizations();
  }

  /** {@return how many background reorganizations have failed since the index was opened} */
  public long failedReorganizations() {
    return statistics.sinceOpen().failedReorganizations();
  }

  /**
   * {@return how many bytes the index has written to its files since it was opened} This includes
   * what loads and reorganizations have written.
   */
  public long bytesWritten() {
    return statistics.sinceOpen().bytesWritten();
  }

  /**
   * {@return how many bytes of heap the index now uses in its cache} See {@link
   * IsamOptions#withCacheBytes}.
   */
  public long cacheBytes() {
    return statistics.sinceOpen().cacheBytes();
  }

  /**
   * {@return how long the index has paused writers so that reorganization can keep up} This is the
   * sum over all threads since the index was opened. It does not include waits for another writer.
   */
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
