package io.github.isam4j.repair;

import io.github.isam4j.compression.StoredDictionary;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.prime.ClusterCursor;
import io.github.isam4j.prime.ClusterSearch;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.StoredManifest;
import io.github.isam4j.view.View;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * Checks an index as it lies in its container. The caller opens the segments afresh, since a page
 * that an open index has checked once may have gone bad since.
 */
public final class Verifier {
  /** Enough of a page pool, and of a cache, for the index that is to be verified. */
  public static final long BUDGET_BYTES = 4 << 20;

  private final View view;
  private final PrimeArea prime;
  private final Progress progress;
  private final Set<FinishedSegment> checkedFilters = new HashSet<>();
  private final ValueCheck values = new ValueCheck();

  /** The view is that of the stored index's last commit. */
  public Verifier(View view, LongFunction<Progress> progressOf) {
    this.view = view;
    this.prime = view.prime();
    this.progress = progressOf.apply(prime.summary().entryCount() + view.size());
  }

  /** Throws unless a manifest's spare is there, sound and its own. */
  static StoredManifest readSpare(Container storage, StoredManifest manifest) {
    SegmentId id = manifest.spareId();
    String file = storage.path().resolve(id.name()).toString();
    if (!storage.list().contains(id.name())) {
      throw new CorruptIndexException(file, 0, "expected a segment, found none");
    }
    StoredManifest spare = FormatOneManifest.readEither(storage, id);
    if (!spare.spareId().equals(id)
        || !spare.finishedSegments().get(0).equals(manifest.finishedSegments().get(0))) {
      throw new CorruptIndexException(file, 0, "expected a spare of the manifest, found another");
    }
    return spare;
  }

  /** Checks the segments that an open does not read or hold. */
  public static void checkUnopened(IndexContainer container, StoredManifest manifest) {
    readSpare(container.storage(), manifest);
    if (manifest instanceof Manifest current) {
      for (StoredDictionary dictionary : current.prime().dictionaries()) {
        dictionary.files().forEach(file -> dictionary.load(container, file));
      }
    }
    if (manifest instanceof FormatOneManifest old) {
      for (FinishedSegment file : old.replacedSegments()) {
        try (PagedSegment pages = container.open(file, PageBuffer.pooled(0))) {
          LongStream.range(0, pages.layout().pageCount(file.length()))
              .forEach(page -> pages.pin(page).close());
        }
      }
    }
  }

  /** Checks the last level, the log, and the counts. */
  public void run(Manifest manifest) {
    progress.report();
    for (int segment = 0; segment < prime.segmentCount(); segment++) {
      checkSegment(segment);
    }
    Log log = view.generation.log;
    log.checkFrames(manifest.overflow(), progress);
    long count = prime.summary().entryCount();
    if (view.generation.firstPosition() < view.position()
        || view.deleted().count() > 0
        || count != view.size()
        || !prime.summary().segments().stream().allMatch(SegmentSummary::counted)) {
      count = 0;
      EntrySource entries = view.scan(Keys.EMPTY, null, false);
      for (Entry entry = entries.next(); entry != null; entry = entries.next()) {
        count++;
        progress.advance(entry.sizeBytes());
      }
    }
    if (count != view.size() || count != view.count(Keys.EMPTY, null)) {
      throw log.corrupt(
          manifest.overflow().start(),
          "expected " + view.size() + " entries by each count, found " + count);
    }
    progress.finish();
  }

  private void checkSegment(int segment) {
    SegmentSummary summary = prime.segment(segment).summary();
    ClusterCursor cursor = prime.cursor();
    byte[] previous = null;
    long count = 0;
    long bytes = 0;
    for (int cluster = 0; cluster < summary.clusterCount(); cluster++) {
      for (Entry entry = cursor.seek(segment, cluster, null);
          entry != null;
          entry = cursor.next()) {
        byte[] key = entry.copyKey();
        if (previous != null && !Keys.isBelow(previous, key)) {
          throw prime.corrupt(segment, cluster, "expected keys that ascend, found others");
        } else if (!isFoundByLookup(segment, cluster, key, entry.valueLength())) {
          throw prime.corrupt(
              segment, cluster, "expected entries that a lookup finds, found another");
        }
        values.require(entry);
        previous = key;
        count++;
        bytes += entry.sizeBytes();
        progress.advance(entry.sizeBytes());
      }
      if (summary.counted() && prime.rankOf(segment, cluster + 1) != count) {
        throw prime.corrupt(
            segment,
            cluster,
            "expected as many entries as the level above has counted, found others");
      }
    }
    // The segments of format 1 share one file of filters.
    if (summary.filters() != null && checkedFilters.add(summary.filters())) {
      prime.segment(segment).checkFilterPages();
    }
    if (summary.counted() && (count != summary.entryCount() || bytes != summary.entryBytes())) {
      throw prime.corrupt(
          segment,
          0,
          "expected %d entries of %d bytes, found %d of %d"
              .formatted(summary.entryCount(), summary.entryBytes(), count, bytes));
    }
  }

  private boolean isFoundByLookup(int segment, int cluster, byte[] key, int valueLength) {
    int number = prime.tableOf(key);
    ClusterTable table = prime.table(number);
    int slot = table.slotOf(key);
    ClusterSearch search = prime.search();
    boolean leadsHere =
        prime.segmentOfTable(number) == segment
            && table.clusterOf(slot) == cluster
            && search.passesFilter(table, slot, key);
    Entry found =
        leadsHere ? search.find(table, slot, key, search.shareOf(table, slot, key)) : null;
    return found != null && found.valueLength() == valueLength;
  }
}
