package io.github.isam4j.prime;

import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.compression.OpenDictionaries;
import io.github.isam4j.compression.Sections;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import io.github.isam4j.support.Cleanup;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An open segment of the last level, with its filters and those of its tables that are in the
 * cache. It stays the same object for as long as no step rewrites it. For any thread.
 */
public final class PrimeSegment implements AutoCloseable {
  private static final int LOADS_PER_KEPT_TABLE = 8;

  final ByteStream.OfSegment entries;
  final @Nullable PagedSegment filters;
  final CacheSlots<ClusterTable> tables;

  /** Null if all its values are plain. */
  final @Nullable Sections sections;

  final List<OpenDictionaries.Lease> leases;
  private final SegmentSummary summary;

  // Unguarded, as they only steer the cache.
  private int lastLoadedTable = -1;
  private int loadCount;

  private PrimeSegment(
      SegmentSummary summary,
      PagedSegment entries,
      @Nullable PagedSegment filters,
      @Nullable Sections sections,
      List<OpenDictionaries.Lease> leases,
      Cache.Account cache) {
    this.sections = sections;
    this.leases = leases;
    this.summary = summary;
    this.entries = new ByteStream.OfSegment(entries);
    this.filters = filters;
    this.tables = new CacheSlots<>(cache, summary.tableCount());
  }

  static PrimeSegment open(
      IndexContainer container,
      SegmentSummary summary,
      PageBuffer buffer,
      Cache.Account cache,
      OpenDictionaries dictionaries) {
    try (var cleanup = new Cleanup()) {
      PagedSegment entries = cleanup.add(container.open(summary.entries(), buffer));
      FinishedSegment filterFile = summary.filters();
      PagedSegment filters =
          filterFile == null ? null : cleanup.add(container.open(filterFile, buffer));
      List<OpenDictionaries.Lease> leases = new ArrayList<>();
      Sections sections =
          summary.coding().sections().isEmpty()
              ? null
              : new Sections(
                  summary.coding(),
                  stored -> {
                    OpenDictionaries.Lease lease = cleanup.add(dictionaries.lease(stored));
                    leases.add(lease);
                    return lease.handle();
                  });
      var segment = new PrimeSegment(summary, entries, filters, sections, leases, cache);
      cleanup.dismiss();
      return segment;
    }
  }

  public SegmentSummary summary() {
    return summary;
  }

  /** The dictionaries that its values are coded with, in key order. */
  public List<DictionaryHandle> dictionaries() {
    return sections == null ? List.of() : sections.dictionaries();
  }

  /**
   * Keeps a table that has just been loaded. A full cache takes only one that is loaded twice in a
   * row, and one in a few of the others. Tables that are in use still get in soon, and the lookups
   * in an index of far more tables leave their garbage young.
   */
  void offerToCache(ClusterTable table) {
    if (tables.account().hasRoomFor(table.heapBytes())
        || table.number == lastLoadedTable
        || ++loadCount % LOADS_PER_KEPT_TABLE == 0) {
      tables.replace(table.number, null, table, table.heapBytes());
    }
    lastLoadedTable = table.number;
  }

  /** At least one: a segment without entries has a single cluster with nothing in it. */
  public int clusterCount() {
    return Math.max(1, summary.clusterCount());
  }

  /** Throws if any page of the filters is damaged. No stored key may lead to some of them. */
  public void checkFilterPages() {
    for (long page = 0;
        filters != null && page < filters.layout().pageCount(filters.end().length());
        page++) {
      filters.pin(page).close();
    }
  }

  /** Must come before a copy, lest a page that has gone bad since its check get a new checksum. */
  public void forgetChecks() {
    entries.pages().forgetChecks();
    if (filters != null) {
      filters.forgetChecks();
    }
  }

  /** Describes damage at a position. */
  public CorruptIndexException corrupt(long position, String problem) {
    return entries.corrupt(position, problem);
  }

  @Override
  public void close() {
    tables.close();
    leases.forEach(OpenDictionaries.Lease::close);
    entries.pages().close();
    if (filters != null) {
      filters.close();
    }
  }
}
