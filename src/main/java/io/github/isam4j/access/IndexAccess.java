package io.github.isam4j.access;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.Snapshot;
import io.github.isam4j.Transaction;
import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.engine.RawIndex;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.PinnedView;

/** What tables and databases need of the root package beyond its public API. */
public interface IndexAccess {
  IndexAccess INDEXES = load();

  private static IndexAccess load() {
    try {
      var constructor = Class.forName("io.github.isam4j.Internals").getDeclaredConstructor();
      constructor.setAccessible(true);
      return (IndexAccess) constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("A class of isam4j is missing", e);
    }
  }

  RawIndex rawOf(IsamIndex<?, ?> index);

  ListenerGuard listenerOf(IsamIndex<?, ?> index);

  /** Decides whether a pair of codecs may open the index that has a name in a database. */
  CodecNames.Policy codecCheck(Codec<?> keys, Codec<?> values, String name);

  /** Gives one index of a database its public type. */
  <K, V> IsamIndex<K, V> wrap(
      RawIndex named, IsamIndex<?, ?> database, Codec<K> keys, Codec<V> values);

  /** Reads an index in a view, whose hold the snapshot takes over. */
  <K, V> Snapshot<K, V> snapshot(IsamIndex<K, V> index, PinnedView hold);

  /** Makes a transaction on one index of a database, which is a part of one on all of it. */
  <K, V> Transaction<K, V> join(Transaction<?, ?> whole, IsamIndex<K, V> index);

  /** Discards a transaction, and with it the one that it is a part of. */
  void discard(Transaction<?, ?> transaction);

  /** Commits a load in the turn of a transaction that writes nothing, and stays open. */
  void commit(Loader<?, ?> loader, Transaction<?, ?> turn);
}
