package io.github.isam4j;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.view.Contents;
import io.github.isam4j.view.PinnedView;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decodes the entries of a scan, and holds their generation for as long as it needs to. */
final class IndexCursor<K, V> implements Cursor<K, V> {
  private final PinnedView hold;
  private final Cleaner.Cleanable release;
  private final Contents contents;
  private final byte[] low;
  private final byte @Nullable [] high;
  private final boolean reversed;
  private final KeyCoder<K> keys;
  private final Codec<V> values;

  // The parts of the key coder, a load closer for each entry.
  private final Codec<K> keyCodec;
  private final int prefixBytes;

  private EntrySource entries;
  private @Nullable Entry entry;

  /** Null unless the cursor is on an entry. */
  private EntrySource.@Nullable Stepper stepper;

  /** Set where a move has failed half-way, so that the next would skip entries. */
  private @Nullable Throwable failure;

  private boolean closed;

  /** The contents read the view that is held. */
  IndexCursor(
      PinnedView hold, Contents contents, Range<K> range, KeyCoder<K> keys, Codec<V> values) {
    this.hold = hold;
    this.contents = contents;
    this.low = keys.low(range);
    this.high = keys.high(range);
    this.reversed = range.isReversed();
    this.keys = keys;
    this.values = values;
    this.keyCodec = keys.codec();
    this.prefixBytes = keys.space().prefixBytes();
    this.entries = contents.scan(low, high, reversed);
    this.release = Unreachable.watch(this, hold::close);
  }

  @Override
  public boolean next() {
    hold.requireOpenIndex();
    try {
      return (stepper != null && stepper.step()) || move();
    } catch (RuntimeException | Error e) {
      leaveEntry();
      failure = e;
      throw e;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private boolean move() {
    requireOpen();
    if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    }
    entry = entries.next();
    stepper = entries.stepper();
    if (entry == null) {
      hold.letFilesGo();
    }
    return entry != null;
  }

  @Override
  public boolean seek(K key) {
    Objects.requireNonNull(key, "key");
    hold.requireOpenIndex();
    requireOpen();
    byte[] from = reversed ? low : Keys.max(low, keys.low(Range.atLeast(key)));
    byte[] to = reversed ? Keys.lowerEnd(high, keys.high(Range.atMost(key))) : high;
    leaveEntry();
    failure = null;
    try {
      entries = contents.scan(from, to, reversed);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    return next();
  }

  @Override
  public K key() {
    return keyCodec.decode(present().copyKeyFrom(prefixBytes));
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
    return present().keyInto(prefixBytes, target);
  }

  @Override
  public int valueInto(byte[] target) {
    try {
      return present().valueInto(target);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private void leaveEntry() {
    entry = null;
    stepper = null;
  }

  private Entry present() {
    hold.requireNoEarlierClose();
    Entry present = entry;
    if (present == null) {
      requireOpen();
      throw new IllegalStateException(
          "The cursor is on no entry: next() or seek() has not returned true");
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
    leaveEntry();
    release.clean();
  }
}
