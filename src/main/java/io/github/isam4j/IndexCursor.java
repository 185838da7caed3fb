package io.github.isam4j;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.Scan;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/** Decodes the entries of a scan, and holds their generation for as long as it needs to. */
final class IndexCursor<K, V> implements Cursor<K, V> {
  private final PinnedView hold;
  private final Cleaner.Cleanable release;
  private final Scan entries;
  private final Codec<K> keys;
  private final Codec<V> values;
  private @Nullable Entry entry;
  private boolean exhausted;

  /** Set where a move has failed half-way, so that the next would skip entries. */
  private @Nullable RuntimeException failure;

  private boolean closed;

  IndexCursor(PinnedView hold, Scan entries, Codec<K> keys, Codec<V> values) {
    this.hold = hold;
    this.release = Unreachable.watch(this, hold::close);
    this.entries = entries;
    this.keys = keys;
    this.values = values;
  }

  @Override
  public boolean next() {
    hold.requireOpenIndex();
    try {
      return (entry != null && entries.step()) || move();
    } catch (RuntimeException e) {
      entry = null;
      failure = e;
      throw e;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private boolean move() {
    requireOpen();
    if (failure != null) {
      throw failure;
    }
    entry = exhausted ? null : entries.next();
    if (entry == null) {
      exhausted = true;
      release.clean();
    }
    return !exhausted;
  }

  @Override
  public K key() {
    return keys.decode(present().copyKey());
  }

  @Override
  public V value() {
    try {
      return values.decode(present().copyValue());
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public int keyInto(byte[] target) {
    return present().keyInto(target);
  }

  @Override
  public int valueInto(byte[] target) {
    try {
      return present().valueInto(target);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private Entry present() {
    hold.requireOpenIndex();
    Entry present = entry;
    if (present == null) {
      requireOpen();
      throw new IllegalStateException("The cursor is on no entry: next() has not returned true");
    }
    return present;
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The cursor is closed");
    }
  }

  @Override
  public void close() {
    closed = true;
    entry = null;
    release.clean();
  }
}
