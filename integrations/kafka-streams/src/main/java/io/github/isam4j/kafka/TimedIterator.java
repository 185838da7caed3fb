package io.github.isam4j.kafka;

import java.util.NoSuchElementException;
import java.util.function.Supplier;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/**
 * An iterator over windows or sessions. Kafka's contract for those differs from that for keys and
 * values in two ways: the view is taken at the first use, and a closed store just has no more
 * entries. Safe for any number of threads.
 */
class TimedIterator<K> implements KeyValueIterator<K, byte[]> {
  private final IsamStore.Shared monitor;

  /** Null if the store was closed when this was made. */
  private final @Nullable OpenStore store;

  private final Supplier<StoreIterator<K>> scan;

  // Both guarded by this.
  private @Nullable StoreIterator<K> started;
  private boolean closed;

  /** The scan is started under the store's monitor. */
  TimedIterator(IsamStore.Shared monitor, Supplier<StoreIterator<K>> scan) {
    this.monitor = monitor;
    this.store = monitor.current();
    this.scan = scan;
  }

  final synchronized void start() {
    if (started == null && !closed && store != null) {
      synchronized (monitor) {
        started = store.index.isOpen() ? scan.get() : null;
      }
    }
  }

  @Override
  public synchronized boolean hasNext() {
    start();
    try {
      return started != null && started.hasNext();
    } catch (InvalidStateStoreException e) {
      return false;
    }
  }

  @Override
  public synchronized KeyValue<K, byte[]> next() {
    return rest().next();
  }

  @Override
  public synchronized K peekNextKey() {
    return rest().peekNextKey();
  }

  private StoreIterator<K> rest() {
    if (!hasNext() || started == null) {
      throw new NoSuchElementException();
    }
    return started;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (started != null) {
      started.close();
    }
  }

  /** The windows of one key, under their start times. */
  static final class OfOneKey extends TimedIterator<Long> implements WindowStoreIterator<byte[]> {
    OfOneKey(IsamStore.Shared monitor, Supplier<StoreIterator<Long>> scan) {
      super(monitor, scan);
    }
  }
}
