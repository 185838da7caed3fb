package io.github.isam4j.kafka;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.TimeWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.apache.kafka.streams.state.internals.WrappedStateStore;
import org.jspecify.annotations.Nullable;

/** Kafka's window store. An entry's time is the start of its window. */
class IsamWindowStore extends IsamTimedStore implements WindowStore<Bytes, byte[]> {
  /**
   * Each merged start time takes a cursor. With more than this, whole segments are read instead.
   */
  private static final int MAX_MERGED_STARTS = 256;

  private final long windowMs;
  private final boolean retainsDuplicates;

  /**
   * Tells duplicates apart. It runs in step with the number that Kafka Streams puts into the
   * changelog's keys, so a replayed record replaces its own entry.
   */
  private volatile int sequence;

  /** Whether Kafka's record cache merges its entries with this store's, which it does by key. */
  private volatile boolean cached;

  IsamWindowStore(StoreSpec spec) {
    super(spec);
    var supplier = (WindowBytesStoreSupplier) spec.rocksDb();
    this.windowMs = supplier.windowSize();
    this.retainsDuplicates = supplier.retainDuplicates();
  }

  private IsamWindowStore(IsamWindowStore store, IsolationLevel level) {
    super(store, level);
    this.windowMs = store.windowMs;
    this.retainsDuplicates = store.retainsDuplicates;
    this.sequence = store.sequence;
    this.cached = store.cached;
  }

  @Override
  public ReadOnlyWindowStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return new IsamWindowStore(this, level);
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    Object cacheBytes = context.appConfigs().get(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG);
    cached = hasCache(root) && !"0".equals(String.valueOf(cacheBytes));
    super.init(context, root);
  }

  private static boolean hasCache(StateStore store) {
    return store.getClass().getSimpleName().startsWith("Caching")
        || (store instanceof WrappedStateStore<?, ?, ?> wrapper && hasCache(wrapper.wrapped()));
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value, long start) {
    required(key);
    synchronized (shared) {
      if (retainsDuplicates) {
        if (value == null) {
          return;
        }
        sequence = (sequence + 1) & Integer.MAX_VALUE;
      }
      writeOrDrop(TimeLayout.windowKey(key, start, sequence), value);
    }
  }

  @Override
  public byte @Nullable [] fetch(Bytes key, long start) {
    return lookUp(TimeLayout.windowKey(required(key), start, sequence));
  }

  @Override
  public WindowStoreIterator<byte[]> fetch(Bytes key, long from, long to) {
    return ofKey(required(key), from, to, false);
  }

  @Override
  public WindowStoreIterator<byte[]> backwardFetch(Bytes key, long from, long to) {
    return ofKey(required(key), from, to, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes low, @Nullable Bytes high, long from, long to) {
    return ofKeys(low, high, from, to, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes low, @Nullable Bytes high, long from, long to) {
    return ofKeys(low, high, from, to, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(long from, long to) {
    return ofAllKeys(from, to, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(long from, long to) {
    return ofAllKeys(from, to, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> all() {
    return ofAllKeys(0, Long.MAX_VALUE, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardAll() {
    return ofAllKeys(0, Long.MAX_VALUE, true);
  }

  private WindowStoreIterator<byte[]> ofKey(Bytes key, long from, long to, boolean reversed) {
    return new TimedIterator.OfOneKey(
        shared, () -> select(key, key, from, to, reversed, layout::timeOf));
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> ofKeys(
      @Nullable Bytes low, @Nullable Bytes high, long from, long to, boolean reversed) {
    return iterator(low, high, () -> select(low, high, from, to, reversed, this::windowOf));
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> ofAllKeys(
      long from, long to, boolean reversed) {
    return layout.byTime()
        ? new TimedIterator<>(shared, () -> selectByTime(shownFrom(from), to, reversed))
        : ofKeys(null, null, from, to, reversed);
  }

  private <K> StoreIterator<K> select(
      @Nullable Bytes low,
      @Nullable Bytes high,
      long from,
      long to,
      boolean reversed,
      Function<byte[], K> decode) {
    long first = shownFrom(from);
    return new StoreIterator<>(
        state(),
        scanKeys(low, high, first, to, reversed),
        stored ->
            TimeLayout.isByKey(stored) && matches(stored, low, high, first, to)
                ? decode.apply(stored)
                : null);
  }

  /** Under a cache, it merges the entries of each start time, to put them in order by key. */
  private StoreIterator<Windowed<Bytes>> selectByTime(long from, long to, boolean reversed) {
    if (!cached) {
      return new StoreIterator<>(state(), scanTimes(from, to, reversed), this::windowOf);
    }
    List<Long> starts = startsBetween(from, to);
    if (starts.size() > MAX_MERGED_STARTS) {
      return select(null, null, from, to, reversed, this::windowOf);
    }
    UnaryOperator<byte[]> byKey = stored -> layout.byKey(layout.loggedKeyOf(stored)).get();
    Entries merged =
        Entries.merge(starts, start -> scanTimes(start, start, reversed).withKeys(byKey), reversed);
    return new StoreIterator<>(state(), merged, this::windowOf);
  }

  /** The times at which windows start, up to one more than can be merged. */
  private List<Long> startsBetween(long from, long to) {
    List<Long> starts = new ArrayList<>();
    for (long next = from; next >= 0 && starts.size() <= MAX_MERGED_STARTS; ) {
      try (var rest = new StoreIterator<>(state(), scanTimes(next, to, false), layout::timeOf)) {
        if (!rest.hasNext()) {
          break;
        }
        starts.add(rest.peekNextKey());
        next = rest.peekNextKey() + 1;
      }
    }
    return starts;
  }

  private Windowed<Bytes> windowOf(byte[] stored) {
    long start = layout.timeOf(stored);
    long end = start + windowMs;
    return new Windowed<>(
        layout.keyOf(stored), new TimeWindow(start, end < 0 ? Long.MAX_VALUE : end));
  }
}
