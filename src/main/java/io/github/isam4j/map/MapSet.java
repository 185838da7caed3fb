package io.github.isam4j.map;

import java.util.AbstractSet;
import java.util.Spliterator;

/** The keys or the entries of a view of the map: one element for each of its entries. */
abstract class MapSet<K, V, T> extends AbstractSet<T> {
  final IndexMap<K, V> map;

  MapSet(IndexMap<K, V> map) {
    this.map = map;
  }

  @Override
  public abstract MapIterator<T> iterator();

  @Override
  public final Spliterator<T> spliterator() {
    return iterator().spliterator(Spliterator.DISTINCT);
  }

  @Override
  public final int size() {
    return map.size();
  }

  @Override
  public final boolean isEmpty() {
    return map.isEmpty();
  }

  @Override
  public final void clear() {
    map.clear();
  }
}
