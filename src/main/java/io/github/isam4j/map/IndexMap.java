package io.github.isam4j.map;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An index as a map, or any part of that map in either direction. Holds no state of its own. */
public final class IndexMap<K, V> extends AbstractMap<K, V>
    implements ConcurrentNavigableMap<K, V> {
  final MapStore<K, V> store;
  private final MapBounds bounds;

  public IndexMap(ByteIndex index, Conversion<K> keys, Conversion<V> values) {
    this(new MapStore<>(index, keys, values), MapBounds.ALL);
  }

  private IndexMap(MapStore<K, V> store, MapBounds bounds) {
    this.store = store;
    this.bounds = bounds;
  }

  @Override
  public int size() {
    return (int) Math.min(Integer.MAX_VALUE, store.index().count(bounds));
  }

  @Override
  public boolean isEmpty() {
    return store.firstKey(bounds) == null;
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    byte[] encoded = lookupKey(key);
    return encoded != null && store.index().containsKey(encoded);
  }

  @Override
  public boolean containsValue(@Nullable Object value) {
    requireNonNull(value);
    return values().stream().anyMatch(stored -> store.matches(stored, value));
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    byte[] encoded = lookupKey(key);
    return encoded == null ? null : store.decode(store.index().get(encoded));
  }

  @Override
  public @Nullable V put(K key, V value) {
    requireNonNull(value);
    return store.change(writeKey(key), old -> value).before();
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value);
    V present = get(key);
    return present != null
        ? present
        : store.change(writeKey(key), old -> old != null ? old : value).before();
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    return changeIfPresent(key, old -> null).before();
  }

  @Override
  public boolean remove(@Nullable Object key, @Nullable Object value) {
    MapStore.Change<V> change = changeIfPresent(key, old -> store.matches(old, value) ? null : old);
    return change.before() != null && change.after() == null;
  }

  @Override
  public @Nullable V replace(K key, V value) {
    requireNonNull(value);
    return changeIfPresent(key, old -> value).before();
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    requireNonNull(expected);
    requireNonNull(value);
    V before = changeIfPresent(key, old -> store.matches(old, expected) ? value : old).before();
    return store.matches(before, expected);
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function);
    return store.change(writeKey(key), old -> function.apply(key, old)).after();
  }

  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function);
    V present = get(key);
    return present != null
        ? present
        : compute(key, (same, old) -> old != null ? old : function.apply(key));
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function);
    return changeIfPresent(key, old -> function.apply(key, old)).after();
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value);
    requireNonNull(function);
    return compute(key, (same, old) -> old == null ? value : function.apply(old, value));
  }

  /** The inherited loop would never end with a function that changes its argument in place. */
  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function);
    for (K key : keySet()) {
      computeIfPresent(key, (same, old) -> requireNonNull(function.apply(key, old)));
    }
  }

  @Override
  public void clear() {
    store.index().deleteAll(bounds);
  }

  private MapStore.Change<V> changeIfPresent(
      @Nullable Object key, Function<V, @Nullable V> function) {
    byte[] encoded = lookupKey(key);
    return encoded == null
        ? new MapStore.Change<>(null, null)
        : store.change(encoded, old -> old == null ? null : function.apply(old));
  }

  /** Returns null for a key that this view cannot have. */
  byte @Nullable [] lookupKey(@Nullable Object key) {
    byte[] encoded = store.encodeIfStorable(key);
    return encoded != null && bounds.contains(encoded) ? encoded : null;
  }

  private byte[] writeKey(K key) {
    byte[] encoded = store.encodeKey(key);
    if (!bounds.contains(encoded)) {
      throw new IllegalArgumentException("The key lies outside this sub-map");
    }
    return encoded;
  }

  @Override
  public Comparator<? super K> comparator() {
    Comparator<K> order = new MapStore.KeyOrder<>(store.keys());
    return bounds.isDescending() ? order.reversed() : order;
  }

  @Override
  public @Nullable Entry<K, V> firstEntry() {
    return store.first(bounds);
  }

  @Override
  public @Nullable Entry<K, V> lastEntry() {
    return store.first(bounds.reversed());
  }

  @Override
  public @Nullable Entry<K, V> pollFirstEntry() {
    return store.pollFirst(bounds);
  }

  @Override
  public @Nullable Entry<K, V> pollLastEntry() {
    return store.pollFirst(bounds.reversed());
  }

  @Override
  public K firstKey() {
    return requireFirstKey(bounds);
  }

  @Override
  public K lastKey() {
    return requireFirstKey(bounds.reversed());
  }

  @Override
  public @Nullable Entry<K, V> ceilingEntry(K key) {
    return store.first(onward(key, true));
  }

  @Override
  public @Nullable K ceilingKey(K key) {
    return store.firstKey(onward(key, true));
  }

  @Override
  public @Nullable Entry<K, V> higherEntry(K key) {
    return store.first(onward(key, false));
  }

  @Override
  public @Nullable K higherKey(K key) {
    return store.firstKey(onward(key, false));
  }

  @Override
  public @Nullable Entry<K, V> floorEntry(K key) {
    return store.first(backward(key, true));
  }

  @Override
  public @Nullable K floorKey(K key) {
    return store.firstKey(backward(key, true));
  }

  @Override
  public @Nullable Entry<K, V> lowerEntry(K key) {
    return store.first(backward(key, false));
  }

  @Override
  public @Nullable K lowerKey(K key) {
    return store.firstKey(backward(key, false));
  }

  private K requireFirstKey(MapBounds within) {
    K key = store.firstKey(within);
    if (key == null) {
      throw new NoSuchElementException("The map is empty");
    }
    return key;
  }

  private MapBounds onward(K key, boolean inclusive) {
    return bounds.from(store.encodeKey(key), inclusive);
  }

  private MapBounds backward(K key, boolean inclusive) {
    return bounds.reversed().from(store.encodeKey(key), inclusive);
  }

  @Override
  public IndexMap<K, V> descendingMap() {
    return new IndexMap<>(store, bounds.reversed());
  }

  @Override
  public IndexMap<K, V> tailMap(K from, boolean inclusive) {
    byte[] encoded = store.encodeKey(from);
    if (bounds.startsAfter(encoded, inclusive) || bounds.reversed().startsAfter(encoded, false)) {
      throw new IllegalArgumentException("The bound lies outside this sub-map");
    }
    return new IndexMap<>(store, bounds.from(encoded, inclusive));
  }

  @Override
  public IndexMap<K, V> headMap(K to, boolean inclusive) {
    return descendingMap().tailMap(to, inclusive).descendingMap();
  }

  @Override
  public IndexMap<K, V> subMap(K from, boolean fromInclusive, K to, boolean toInclusive) {
    if (comparator().compare(from, to) > 0) {
      throw new IllegalArgumentException("The sub-map would start after its end");
    }
    return tailMap(from, fromInclusive).headMap(to, toInclusive);
  }

  @Override
  public IndexMap<K, V> tailMap(K from) {
    return tailMap(from, true);
  }

  @Override
  public IndexMap<K, V> headMap(K to) {
    return headMap(to, false);
  }

  @Override
  public IndexMap<K, V> subMap(K from, K to) {
    return subMap(from, true, to, false);
  }

  @Override
  public NavigableSet<K> keySet() {
    return new MapKeys<>(this);
  }

  @Override
  public NavigableSet<K> navigableKeySet() {
    return keySet();
  }

  @Override
  public NavigableSet<K> descendingKeySet() {
    return descendingMap().keySet();
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    return new MapEntries<>(this);
  }

  @Override
  public Collection<V> values() {
    return new MapValues<>(this);
  }

  <T> MapIterator<T> iterator(boolean readsValues, BiFunction<byte[], byte[], T> decode) {
    return new MapIterator<>(store.index(), bounds, readsValues, decode);
  }
}
