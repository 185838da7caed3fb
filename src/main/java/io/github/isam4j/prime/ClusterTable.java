package io.github.isam4j.prime;

import io.github.isam4j.compression.CodedValue;
import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.compression.Sections;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.storage.Page;
import org.jspecify.annotations.Nullable;

/**
 * One cluster of the level above the last, in memory: the boundary keys of some neighbouring
 * clusters of entries, and where those lie in their segment. A cluster of entries is named here by
 * its slot, from 0. Tables are loaded when they are needed, and live in the cache. For any thread.
 */
public final class ClusterTable extends BoundaryCluster {
  private static final int OBJECT_BYTES = 256;

  final PrimeSegment segment;

  /** This table's place among those of its segment. */
  final int number;

  final ByteStream.OfSegment entries;
  final int payloadBytes;
  private final @Nullable Sections sections;
  private final int firstCluster;

  /** For each slot and for the end: the cluster's position, times two, plus one for rows. */
  private final long[] starts;

  // For each slot and for the end: the filter words and the entries of the segment that come
  // before.
  private final long[] filterStarts;
  private final long[] ranks;

  /** See {@link GroupIndex}. Null until a lookup in groups finds room for it. */
  volatile long @Nullable [] groupIndex;

  /** See {@link Filters}. Null until a lookup that asks them finds room for them. */
  volatile int @Nullable [] filterWords;

  ClusterTable(PrimeSegment segment, int number, TableContent content) {
    super(content.keys(), 0, content.count());
    this.segment = segment;
    this.number = number;
    this.entries = segment.entries;
    this.payloadBytes = entries.pages().layout().payloadBytes();
    this.sections = segment.sections;
    this.firstCluster = number * segment.summary().tableSize();
    this.starts = content.starts();
    this.filterStarts = content.filterStarts();
    this.ranks = content.ranks();
  }

  /** The slot of the cluster in which a key is, or would be. */
  public int slotOf(byte[] key) {
    return floor(key, true);
  }

  /** The number that a slot's cluster has in its segment. */
  public int clusterOf(int slot) {
    return firstCluster + slot;
  }

  long heapBytes() {
    long[] index = groupIndex;
    int[] filters = filterWords;
    return OBJECT_BYTES
        + keys.heapBytes()
        + (filters == null ? 0 : (long) Integer.BYTES * filters.length)
        + Long.BYTES * (4L * count + (index == null ? 0 : index.length));
  }

  /** True only for the single cluster of a segment without entries. */
  boolean isEmpty(int slot) {
    return startOf(slot) == endOf(slot);
  }

  boolean hasRows(int slot) {
    return (starts[slot] & 1) != 0;
  }

  /**
   * The dictionary of a cluster's values, or null if they are plain, as those of rows always are.
   */
  @Nullable DictionaryHandle dictionaryOf(int slot) {
    return sections == null || hasRows(slot) ? null : sections.at(startOf(slot));
  }

  /**
   * Takes what a search of a cluster's groups has found, and gives it the value that the user gave.
   */
  @Nullable Entry decoded(int slot, @Nullable Entry stored) {
    DictionaryHandle dictionary = dictionaryOf(slot);
    return dictionary == null || stored == null
        ? stored
        : new CodedValue(dictionary, stored, entries::corrupt, startOf(slot))
            .decodeInto(new Entry());
  }

  long startOf(int slot) {
    return starts[slot] >>> 1;
  }

  long endOf(int slot) {
    return startOf(slot + 1);
  }

  /** Where in its segment's stream the cluster's first page starts. */
  long pageStartOf(int slot) {
    return startOf(slot) - startInPage(slot);
  }

  int startInPage(int slot) {
    return (int) (startOf(slot) % payloadBytes);
  }

  public Page pinFirstPage(int slot) {
    return entries.pages().pin(startOf(slot) / payloadBytes);
  }

  boolean fitsInMemory() {
    return entries.pages().fitsInMemory();
  }

  /** Reads a cluster that runs on past its first page in one piece, up to so many pages of it. */
  void fetchIfLong(int slot, int maxPages) {
    long first = startOf(slot) / payloadBytes;
    long count = (endOf(slot) - 1) / payloadBytes - first + 1;
    if (count > 1) {
      entries.pages().readAhead(first, (int) Math.min(maxPages, count));
    }
  }

  long filterStart(int slot) {
    return filterStarts[slot];
  }

  /** The entries of the segment that come before a slot's cluster. */
  long rankOf(int slot) {
    return ranks[slot];
  }
}
