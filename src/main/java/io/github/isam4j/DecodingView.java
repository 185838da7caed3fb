package io.github.isam4j;

import io.github.isam4j.engine.RawIndex;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.support.SegmentClosedException;
import io.github.isam4j.view.Contents;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.View;
import io.github.isam4j.view.ViewSource;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The reads of an index, a snapshot and a transaction: encodes keys, asks the engine, and decodes
 * the answer.
 */
abstract class DecodingView<K, V> implements IndexView<K, V> {
  final RawIndex raw;
  final KeyCoder<K> keys;
  final Codec<V> values;
  private final ViewSource views;

  DecodingView(RawIndex raw, ViewSource views, Codec<K> keys, Codec<V> values) {
    this.raw = raw;
    this.views = views;
    this.keys = new KeyCoder<>(keys, raw.space());
    this.values = values;
  }

  final byte[] encodeKey(K key) {
    return keys.encode(key);
  }

  final byte[] encodeValue(V value) {
    return values.encode(Objects.requireNonNull(value, "value"));
  }

  final @Nullable V decodeValue(byte @Nullable [] value) {
    return value == null ? null : values.decode(value);
  }

  /** What scans and counts read, given a view. */
  Contents contentsOf(View view) {
    return view;
  }

  long sizeOf(View view) {
    return raw.size(view);
  }

  /** The fence keeps a snapshot from being released as unreachable in the middle of its read. */
  private <T extends @Nullable Object> T read(Function<View, T> read) {
    try {
      return views.read(read);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  final PinnedView hold() {
    try {
      return views.hold();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public @Nullable V get(K key) {
    return decodeValue(getEncoded(encodeKey(key)));
  }

  final byte @Nullable [] getEncoded(byte[] key) {
    return read(view -> view.get(key));
  }

  @Override
  public int getInto(K key, byte[] target) {
    byte[] encoded = encodeKey(key);
    Objects.requireNonNull(target, "target");
    // Spelled out, because a lambda and a boxed result would be allocations.
    try {
      return views.view().getInto(encoded, target);
    } catch (SegmentClosedException replacedMeanwhile) {
      try (PinnedView hold = hold()) {
        return hold.view().getInto(encoded, target);
      }
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public boolean containsKey(K key) {
    return containsEncoded(encodeKey(key));
  }

  final boolean containsEncoded(byte[] key) {
    return read(view -> view.find(key) != null);
  }

  @Override
  public List<@Nullable V> getAll(List<K> wanted) {
    List<byte[]> encoded = new ArrayList<>(wanted.size());
    for (K key : wanted) {
      encoded.add(encodeKey(key));
    }
    List<@Nullable V> found = new ArrayList<>(encoded.size());
    try (PinnedView hold = hold()) {
      hold.view().getAll(encoded, value -> found.add(decodeValue(value)));
    }
    return found;
  }

  @Override
  public Map.@Nullable Entry<K, V> first() {
    return firstOf(Range.all());
  }

  @Override
  public Map.@Nullable Entry<K, V> last() {
    return firstOf(Range.<K>all().reversed());
  }

  @Override
  public Map.@Nullable Entry<K, V> floor(K key) {
    return firstOf(Range.atMost(key).reversed());
  }

  @Override
  public Map.@Nullable Entry<K, V> ceiling(K key) {
    return firstOf(Range.atLeast(key));
  }

  @Override
  public Map.@Nullable Entry<K, V> lower(K key) {
    return firstOf(Range.lessThan(key).reversed());
  }

  @Override
  public Map.@Nullable Entry<K, V> higher(K key) {
    return firstOf(Range.greaterThan(key));
  }

  private Map.@Nullable Entry<K, V> firstOf(Range<K> range) {
    try (PinnedView hold = hold()) {
      Contents contents = contentsOf(hold.view());
      Entry entry = contents.scan(keys.low(range), keys.high(range), range.isReversed()).next();
      return entry == null ? null : Map.entry(keys.decode(entry), values.decode(entry.copyValue()));
    }
  }

  @Override
  public Cursor<K, V> scan(Range<K> range) {
    Objects.requireNonNull(range, "range");
    PinnedView hold = hold();
    try {
      return new IndexCursor<>(hold, contentsOf(hold.view()), range, keys, values);
    } catch (RuntimeException | Error e) {
      hold.close();
      throw e;
    }
  }

  @Override
  public Stream<Map.Entry<K, V>> stream(Range<K> range) {
    Cursor<K, V> cursor = scan(range);
    int traits = Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.IMMUTABLE;
    var entries =
        new Spliterators.AbstractSpliterator<Map.Entry<K, V>>(Long.MAX_VALUE, traits) {
          private boolean ended;

          @Override
          public boolean tryAdvance(Consumer<? super Map.Entry<K, V>> action) {
            ended = ended || !cursor.next();
            if (ended) {
              cursor.close(); // A stream cannot seek.
              return false;
            }
            action.accept(Map.entry(cursor.key(), cursor.value()));
            return true;
          }
        };
    return StreamSupport.stream(entries, false).onClose(cursor::close);
  }

  @Override
  public long size() {
    return read(this::sizeOf);
  }

  @Override
  public long count(Range<K> range) {
    byte[] low = keys.low(range);
    byte[] high = keys.high(range);
    try (PinnedView hold = hold()) {
      View view = hold.view();
      return keys.isAll(low, high) ? sizeOf(view) : contentsOf(view).count(low, high);
    }
  }
}
