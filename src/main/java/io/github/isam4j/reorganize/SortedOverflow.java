package io.github.isam4j.reorganize;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.View;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The last record of each key in the overflow of some neighbouring segments, as of a view, in key
 * order. Chains do not overlap, so it sorts a few at a time, within the processor's cache; a chain
 * past the budget goes through runs on storage. It sorts keys and positions, and leaves the values
 * in the log. For one thread.
 */
final class SortedOverflow implements EntrySource, AutoCloseable {
  private static final int BATCH_BYTES = 128 << 10;

  private final View view;
  private final int endSegment;
  private final Supplier<ExternalSorter> sorters;
  private final Progress progress;
  private final OverflowRecord reader;
  private final Entry pointer = new Entry();
  private final ByteBuffer position = ByteBuffer.allocate(Long.BYTES);

  // The next cluster to be sorted.
  private int segment;
  private int cluster;

  private @Nullable ExternalSorter sorter;
  private EntrySource batch = () -> null;

  SortedOverflow(
      View view,
      int firstSegment,
      int endSegment,
      Supplier<ExternalSorter> sorters,
      Progress progress) {
    this.view = view;
    this.segment = firstSegment;
    this.endSegment = endSegment;
    this.sorters = sorters;
    this.progress = progress;
    this.reader = new OverflowRecord(view.generation.log);
  }

  @Override
  public @Nullable Entry next() {
    Entry next = batch.next();
    while (next == null && segment < endSegment) {
      sortBatch();
      next = batch.next();
    }
    if (next == null) {
      return null;
    }
    next.readValue(0, position.array(), 0, Long.BYTES);
    return reader.moveTo(position.getLong(0)).entry();
  }

  private void sortBatch() {
    close();
    ExternalSorter started = sorters.get();
    sorter = started;
    while (segment < endSegment && started.addedBytes() < BATCH_BYTES) {
      Chains chains = view.generation.chains(segment);
      int clusterCount = view.prime().segment(segment).clusterCount();
      int changed = cluster < clusterCount ? chains.nextChanged(cluster, clusterCount - 1, 0) : -1;
      if (changed < 0) {
        segment++;
      } else {
        chains.forEachRecord(changed, view.position(), reader, record -> add(record, started));
      }
      cluster = changed + 1;
    }
    batch = started.sorted(progress);
  }

  private void add(OverflowRecord record, ExternalSorter target) {
    Entry entry = record.entry();
    progress.advance(entry.keyLength());
    if (view.deleted().count() == 0
        || record.position() >= view.deleted().positionOf(entry.copyKey())) {
      pointer.replaceKeyFrom(0, entry.keyArray(), 0, entry.keyLength());
      pointer.setValue(position.putLong(0, record.position()).array(), 0, Long.BYTES);
      target.add(pointer);
    }
  }

  @Override
  public void close() {
    if (sorter != null) {
      sorter.close();
    }
  }
}
