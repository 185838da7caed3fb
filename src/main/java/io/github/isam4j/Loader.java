package io.github.isam4j;

import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.engine.Turn;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.reorganize.Load;
import io.github.isam4j.support.Unreachable;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * Takes any amount of entries in any order, in bounded memory, and merges them into the index in
 * one step. Until then the index knows nothing of them, and others write as usual.
 *
 * <p>A commit rewrites each segment that the load has a key for, so a few scattered entries are
 * better written in a {@link Transaction}. Keys past the end rewrite nothing. Entries that are
 * added in order, where the index has none among them, are written once. A thread of the common
 * {@code ForkJoinPool} may help to sort, but the loader never waits for one to become free. For one
 * thread at a time. Its methods fail as those of {@link IsamIndex} do, and throw {@link
 * IllegalStateException} once it has ended.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class Loader<K, V> implements AutoCloseable {
  private final DecodingView<K, V> index;

  private final ListenerGuard listener;
  private final Load load;
  private final Cleaner.Cleanable end;
  private boolean ended;

  Loader(DecodingView<K, V> index, ListenerGuard listener) {
    this.index = index;

    this.listener = listener;
    this.load = index.raw.startLoad();
    this.end = Unreachable.watch(this, load::close);
  }

  /**
   * Adds an entry. Of equal keys the last wins. After a failure the loader is as it was.
   *
   * @param key the key
   * @param value its value
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public void add(K key, V value) {
    write(index.encodeKey(key), index.encodeValue(value));
  }

  /**
   * Has the commit delete a key, from the index and from what was added before.
   *
   * @param key the key, which need not be present, nor short enough to be stored
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public void delete(K key) {
    write(index.encodeKey(key), null);
  }

  private void write(byte[] key, byte @Nullable [] value) {
    requireOpen();
    index.raw.requireWritable(key, value);
    if (key.length > Keys.MAX_BYTES) {
      return; // The delete of a key that no index has, and that a sort cannot hold.
    }
    try {
      load.add(Entry.of(key, value));
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /**
   * Merges all entries into the index, atomically and durably, as if they were written now. Other
   * writers wait meanwhile; readers do not. Ends the loader, even if it fails.
   *
   * @throws java.util.concurrent.CancellationException if the thread is interrupted; the index is
   *     then as it was
   */
  public void commit() {
    requireOpen();
    try {
      listener.requireOutside();
      try (Turn turn = index.raw.begin()) {
        commitIn(turn);
      }
    } finally {
      close();
    }
  }

  /** For one who has had to keep other writers out since before the entries were added. */
  void commitIn(Turn turn) {
    try {
      index.raw.load(turn, load);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private void requireOpen() {
    if (ended) {
      throw new IllegalStateException("The loader has ended");
    }
  }

  /** Ends the loader, discarding its entries unless it has committed. May be called again. */
  @Override
  public void close() {
    ended = true;
    end.clean();
  }
}
