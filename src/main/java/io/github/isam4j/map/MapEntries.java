package io.github.isam4j.map;

import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries of a view of the map. */
final class MapEntries<K, V> extends MapSet<K, V, Map.Entry<K, V>> {
  MapEntries(IndexMap<K, V> map) {
    super(map);
  }

  @Override
  public MapIterator<Map.Entry<K, V>> iterator() {
    return map.iterator(true, map.store::entry);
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
}
