package io.github.isam4j.map;

import java.util.AbstractCollection;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The values of a view of the map. */
final class MapValues<K, V> extends AbstractCollection<V> {
  private final IndexMap<K, V> map;

  MapValues(IndexMap<K, V> map) {
    this.map = map;
  }

  @Override
  public MapIterator<V> iterator() {
    return map.iterator(true, (key, value) -> map.store.values().decode(value));
  }

  @Override
  public Spliterator<V> spliterator() {
    return iterator().spliterator(0);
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
  public boolean contains(@Nullable Object value) {
    return map.containsValue(value);
  }

  @Override
  public boolean remove(@Nullable Object value) {
    for (Map.Entry<K, V> entry : map.entrySet()) {
      if (map.store.matches(entry.getValue(), value) && map.remove(entry.getKey(), value)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean removeIf(Predicate<? super V> filter) {
    Objects.requireNonNull(filter);
    return map.entrySet().removeIf(entry -> filter.test(entry.getValue()));
  }

  @Override
  public void clear() {
    map.clear();
  }
}
