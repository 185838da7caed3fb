package io.github.isam4j.kafka;

import io.github.isam4j.error.IsamException;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.internals.ManagedKeyValueIterator;
import org.jspecify.annotations.Nullable;

/**
 * Kafka's iterator over a store's entries. Safe for any number of threads.
 *
 * <p>It is "managed" only because Kafka Streams casts to that type when a range query meets a plain
 * store under a table.
 */
final class StoreIterator<K> implements ManagedKeyValueIterator<K, byte[]> {
  private final OpenStore store;
  private final Entries entries;
  private final Function<byte[], @Nullable K> decode;

  // All guarded by this.
  private @Nullable KeyValue<K, byte[]> next;
  private boolean closed;
  private Runnable onClose = () -> {};

  /** The function decodes a stored key, or gives null for an entry that is not wanted. */
  StoreIterator(OpenStore store, Entries entries, Function<byte[], @Nullable K> decode) {
    this.store = store;
    this.entries = entries;
    this.decode = decode;
    store.iterators.opened();
  }

  @Override
  public synchronized boolean hasNext() {
    if (closed) {
      throw new InvalidStateStoreException("The iterator is closed");
    }
    store.index.requireOpen();
    try {
      if (next == null) {
        next = advance();
      }
      return next != null;
    } catch (IsamException e) {
      throw store.index.failure("read", e);
    } catch (IllegalStateException e) {
      store.index.requireOpen(); // The store may have closed since the check above.
      throw e;
    }
  }

  private @Nullable KeyValue<K, byte[]> advance() {
    for (Write entry = entries.next(); entry != null; entry = entries.next()) {
      K key = decode.apply(entry.key.get());
      if (key != null) {
        return KeyValue.pair(key, entry.value);
      }
    }
    return null;
  }

  @Override
  public synchronized KeyValue<K, byte[]> next() {
    KeyValue<K, byte[]> entry = peek();
    next = null;
    return entry;
  }

  @Override
  public synchronized K peekNextKey() {
    return peek().key;
  }

  private KeyValue<K, byte[]> peek() {
    if (!hasNext() || next == null) {
      throw new NoSuchElementException();
    }
    return next;
  }

  @Override
  public synchronized void onClose(Runnable callback) {
    onClose = callback;
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      store.iterators.closed();
      entries.close();
      onClose.run();
    }
  }
}
