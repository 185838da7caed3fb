package io.github.isam4j.map;

import java.util.AbstractSet;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries of a view of the map. */
final class MapEntries<K, V> extends AbstractSet<Map.Entry<K, V>> {
  private final IndexMap<K, V> map;

  MapEntries(IndexMap<K, V> map) {
    this.map = map;
  }

  @Override
  public MapIterator<Map.Entry<K, V>> iterator() {
    return map.iterator(true, map.store::entry);
  }

  @Override
  public Spliterator<Map.Entry<K, V>> spliterator() {
    return iterator().spliterator(Spliterator.DISTINCT);
  }

  @Override
  public int size() {
    return map.size();
  }

  @Override
  public boolean isEmpty() {
    return map.isEmpty();
  }

  @Override
  public boolean contains(@Nullable Object other) {
    return other instanceof Map.Entry<?, ?> entry
        && entry.getKey() != null
        && map.store.matches(map.get(entry.getKey()), entry.getValue());
  }

  @Override
  public boolean remove(@Nullable Object other) {
    return other instanceof Map.Entry<?, ?> entry
        && entry.getKey() != null
        && map.remove(entry.getKey(), entry.getValue());
  }

  /** Spares an entry that another thread has changed since the filter saw it. */
  @Override
  public boolean removeIf(Predicate<? super Map.Entry<K, V>> filter) {
    Objects.requireNonNull(filter);
    boolean changed = false;
    for (Map.Entry<K, V> entry : this) {
      changed |= filter.test(entry) && remove(entry);
    }
    return changed;
  }

  @Override
  public void clear() {
    map.clear();
  }
}
