package io.github.isam4j.kafka;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What window and session stores have in common: entries in time segments, which expire. */
abstract class IsamTimedStore extends IsamStore {
  final TimeLayout layout;
  private Runnable countDrop = () -> {};
  private @Nullable StateStoreContext lastContext;

  /** Gives the span to read in one segment, for times that have been cut to those in the store. */
  private interface Spans {
    StoredKeys.Span in(long segment, long from, long to);
  }

  IsamTimedStore(StoreSpec spec) {
    super(spec);
    this.layout = Objects.requireNonNull(spec.layout());
  }

  IsamTimedStore(IsamTimedStore store, IsolationLevel level) {
    super(store, level);
    this.layout = store.layout;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    countDrop = StoreMetrics.dropCounter(context);
    lastContext = context;
    super.init(context, root);
  }

  /** Kafka's window and session stores open again if they are restored after a close. */
  @Override
  final void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    synchronized (shared) {
      if (!isOpen() && lastContext != null) {
        open(lastContext);
      }
      super.restore(records);
    }
  }

  /** Starts an iterator at once, so that it shows the entries of the position that is reported. */
  @Override
  public final <R> QueryResult<R> query(Query<R> query, PositionBound bound, QueryConfig config) {
    synchronized (shared) {
      QueryResult<R> result = super.query(query, bound, config);
      if (result.isSuccess() && result.getResult() instanceof TimedIterator<?> entries) {
        entries.start();
      }
      return result;
    }
  }

  /** The scan runs under the monitor, when the iterator is first used. */
  final <K> TimedIterator<K> iterator(
      @Nullable Bytes low, @Nullable Bytes high, Supplier<StoreIterator<K>> scan) {
    return new TimedIterator<>(
        shared,
        isInverted(low, high)
            ? () -> new StoreIterator<>(state(), Entries.NONE, stored -> null)
            : scan);
  }

  /** From release 4.4 on, Kafka Streams asks this in order to skip a changelog's expired start. */
  public long retentionPeriod() {
    return spec.retentionMs();
  }

  /** Puts or deletes an entry, unless its segment has expired. Then it returns false. */
  final boolean write(byte[] loggedKey, byte @Nullable [] value) {
    long time = layout.timeOf(loggedKey);
    synchronized (shared) {
      OpenStore store = state();
      boolean live = !spec.hasExpired(time, store.streamTime(level));
      if (live) {
        store.write(layout.writes(loggedKey, value), time);
      }
      return live;
    }
  }

  final void writeOrDrop(byte[] loggedKey, byte @Nullable [] value) {
    if (!write(loggedKey, value)) {
      countDrop.run();
      LoggerFactory.getLogger(IsamTimedStore.class).warn("Skipping record for expired segment.");
    }
  }

  final byte @Nullable [] lookUp(byte[] loggedKey) {
    synchronized (shared) {
      OpenStore store = state();
      return layout.timeOf(loggedKey) < spec.earliestShown(store.streamTime(level))
          ? null
          : store.get(layout.byKey(loggedKey), level);
    }
  }

  /** Moves the start of a time range past what has expired. To be called under the monitor. */
  final long shownFrom(long from) {
    return Math.max(Math.max(0, from), spec.earliestShown(state().streamTime(level)));
  }

  /**
   * Reads a span of each live segment that overlaps a time range. There are at most four, as a
   * segment is at least half the retention. To be called under the monitor.
   */
  private Entries scan(long from, long to, boolean reversed, Spans spans) {
    OpenStore store = state();
    return Entries.merge(spans(from, to, spans), span -> store.scan(span, level), reversed);
  }

  private List<StoredKeys.Span> spans(long from, long to, Spans spans) {
    long first = firstStored(from);
    long last = lastStored(to);
    if (first > last) {
      return List.of();
    }
    List<StoredKeys.Span> parts = new ArrayList<>(2);
    for (long segment = layout.segmentOf(first); segment <= layout.segmentOf(last); segment++) {
      parts.add(spans.in(segment, first, last));
    }
    return parts;
  }

  private long firstStored(long from) {
    return Math.max(from, spec.firstLiveSegment(state().streamTime(level)) * layout.segmentMs());
  }

  private long lastStored(long to) {
    return Math.min(to, state().streamTime(level));
  }

  /** Holds at least the entries of these keys in a time range. Null is an open end. */
  final Entries scanKeys(
      @Nullable Bytes low, @Nullable Bytes high, long from, long to, boolean reversed) {
    if (low == null || !low.equals(high)) {
      return scan(
          from,
          to,
          reversed,
          (segment, first, last) -> TimeLayout.keys(segment, low, high, last, reversed));
    }
    return scanKey(low, firstStored(from), lastStored(to), reversed);
  }

  /** Opens a cursor on the index only for the times whose entries may not be on the heap. */
  private Entries scanKey(Bytes key, long from, long to, boolean reversed) {
    if (from > to) {
      return Entries.NONE;
    }
    OpenStore store = state();
    Spans ofKey = (segment, first, last) -> TimeLayout.oneKey(segment, key, first, last, reversed);
    return store.scan(
        key,
        layout.acrossSegments(key, from, to, reversed),
        upTo -> Entries.merge(spans(from, Math.min(to, upTo), ofKey), store.index::scan, reversed),
        level);
  }

  /** Needs a layout that is by time. */
  final Entries scanTimes(long from, long to, boolean reversed) {
    return scan(
        from,
        to,
        reversed,
        (segment, first, last) -> TimeLayout.times(segment, first, last, reversed));
  }

  /** Whether an entry has one of these keys, and a time in this range. */
  final boolean matches(
      byte[] stored, @Nullable Bytes low, @Nullable Bytes high, long from, long to) {
    long time = layout.timeOf(stored);
    return time >= from
        && time <= to
        && (low == null || layout.compareKey(stored, low) >= 0)
        && (high == null || layout.compareKey(stored, high) <= 0);
  }
}
