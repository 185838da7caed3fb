package io.github.isam4j;

import io.github.isam4j.access.IndexAccess;
import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.engine.RawIndex;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.PinnedView;

/** Opens this package to tables and databases. {@link IndexAccess} makes the one instance. */
final class Internals implements IndexAccess {
  @Override
  public RawIndex rawOf(IsamIndex<?, ?> index) {
    return index.raw;
  }

  @Override
  public ListenerGuard listenerOf(IsamIndex<?, ?> index) {
    return index.backend.listener();
  }

  @Override
  public CodecNames.Policy codecCheck(Codec<?> keys, Codec<?> values, String name) {
    return new CodecCheck(keys, values, name);
  }

  @Override
  public <K, V> IsamIndex<K, V> wrap(
      RawIndex named, IsamIndex<?, ?> database, Codec<K> keys, Codec<V> values) {
    return new IsamIndex<>(database.backend.forNamed(named), keys, values);
  }

  @Override
  public <K, V> Snapshot<K, V> snapshot(IsamIndex<K, V> index, PinnedView hold) {
    return new IndexSnapshot<>(hold, index);
  }

  @Override
  public <K, V> Transaction<K, V> join(Transaction<?, ?> whole, IsamIndex<K, V> index) {
    return whole.partFor(index);
  }

  @Override
  public void discard(Transaction<?, ?> transaction) {
    transaction.turn.close();
  }

  @Override
  public void commit(Loader<?, ?> loader, Transaction<?, ?> turn) {
    loader.commitIn(turn.turn);
  }
}
