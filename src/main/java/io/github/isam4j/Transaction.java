package io.github.isam4j;

import io.github.isam4j.engine.Turn;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.Precondition;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes that take effect together or not at all. Transactions are serializable, because while one
 * is open all other writers wait; readers do not, and see nothing of it until it commits.
 *
 * <p>It keeps its writes on the heap, and every read sees them. A cursor or stream sees the writes
 * that were made before its scan began, and no later one, so the transaction may put and delete
 * while it scans. Any read other than a lookup by key, such as a scan or a count, first sorts the
 * writes that were made since the last such read, and looks each of them up in the index.
 *
 * <p>For one thread at a time. Its methods fail as those of {@link IsamIndex} do, and throw {@link
 * IllegalStateException} once it has ended. Moving one of its cursors then throws the same
 * exception. A write that would take its keys and values past 256 MiB throws {@link
 * IllegalArgumentException}, and leaves the transaction as it was.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class Transaction<K, V> implements IndexView<K, V>, AutoCloseable {
  final Turn turn;
  private final TransactionView<K, V> reads;

  /** Null in a part of a database's transaction. */
  private final Cleaner.@Nullable Cleanable end;

  /** Keeps the transaction that this is a part of from being ended as unreachable. */
  private final @Nullable Transaction<?, ?> whole;

  Transaction(Turn turn, DecodingView<K, V> index, @Nullable Transaction<?, ?> whole) {
    this.turn = turn;
    this.reads = new TransactionView<>(turn, index);
    this.whole = whole;
    this.end = whole == null ? Unreachable.watch(this, turn::abandon) : null;
  }

  /** This is a transaction on the whole of the index's database. */
  <A, B> Transaction<A, B> partFor(DecodingView<A, B> index) {
    index.raw.join(turn);
    return new Transaction<>(turn, index, this);
  }

  @Override
  public @Nullable V get(K key) {
    return reads.get(key);
  }

  @Override
  public int getInto(K key, byte[] target) {
    return reads.getInto(key, target);
  }

  @Override
  public boolean containsKey(K key) {
    return reads.containsKey(key);
  }

  @Override
  public List<@Nullable V> getAll(List<K> keys) {
    return reads.getAll(keys);
  }

  @Override
  public Map.@Nullable Entry<K, V> first() {
    return reads.first();
  }

  @Override
  public Map.@Nullable Entry<K, V> last() {
    return reads.last();
  }

  @Override
  public Map.@Nullable Entry<K, V> floor(K key) {
    return reads.floor(key);
  }

  @Override
  public Map.@Nullable Entry<K, V> ceiling(K key) {
    return reads.ceiling(key);
  }

  @Override
  public Map.@Nullable Entry<K, V> lower(K key) {
    return reads.lower(key);
  }

  @Override
  public Map.@Nullable Entry<K, V> higher(K key) {
    return reads.higher(key);
  }

  @Override
  public Cursor<K, V> scan(Range<K> range) {
    return reads.scan(range);
  }

  @Override
  public Stream<Map.Entry<K, V>> stream(Range<K> range) {
    return reads.stream(range);
  }

  @Override
  public long size() {
    return reads.size();
  }

  @Override
  public long count(Range<K> range) {
    return reads.count(range);
  }

  /**
   * Sets a key's value, whether the key is present or not.
   *
   * @param key the key
   * @param value its value
   */
  public void put(K key, V value) {
    write(key, reads.encodeValue(value), Precondition.ALWAYS);
  }

  /**
   * Adds an entry, only where its key is absent.
   *
   * @param key the key
   * @param value its value
   * @return whether it was added
   */
  public boolean insert(K key, V value) {
    return write(key, reads.encodeValue(value), Precondition.IF_ABSENT);
  }

  /**
   * Replaces a value, only where its key is present.
   *
   * @param key the key
   * @param value its new value
   * @return whether it was replaced
   */
  public boolean update(K key, V value) {
    return write(key, reads.encodeValue(value), Precondition.IF_PRESENT);
  }

  /**
   * Deletes an entry.
   *
   * @param key its key; one that is too long to be stored is absent
   * @return whether it was present
   */
  public boolean delete(K key) {
    return write(key, null, Precondition.IF_PRESENT);
  }

  private boolean write(K key, byte @Nullable [] value, Precondition condition) {
    byte[] encoded = reads.encodeKey(key);
    Batch batch = turn.use();
    reads.raw.requireWritable(encoded, value);
    if (condition != Precondition.ALWAYS && !condition.isMet(reads.isPresent(encoded))) {
      return false;
    }
    // A codec may hand back an array that belongs to the caller.
    batch.put(encoded.clone(), value == null ? null : value.clone());
    return true;
  }

  /**
   * Deletes all entries of a range, those that this transaction has written included. Entries that
   * the transaction writes into the range afterwards are kept. The call costs as much as {@link
   * #count}, and adds one record to the commit, however many entries it deletes.
   *
   * @param range which keys
   * @return how many entries were deleted
   */
  public long deleteRange(Range<K> range) {
    byte[] low = reads.keys.low(range);
    byte[] high = reads.keys.high(range);
    try (PinnedView hold = reads.hold()) {
      return turn.use().deleteRange(hold.view(), reads.raw.space(), low, high);
    }
  }

  /**
   * Makes all writes take effect, as durably as the options say. Ends the transaction, even if it
   * fails.
   *
   * @throws IllegalStateException if this is a part of a database's transaction; that transaction
   *     stays open
   */
  public void commit() {
    if (whole != null) {
      throw new IllegalStateException(
          "A part of a transaction cannot commit alone. Commit the DatabaseTransaction.");
    }
    try {
      reads.raw.requireWritable();
      turn.commit();
    } finally {
      close();
      Reference.reachabilityFence(reads);
    }
  }

  /**
   * Ends the transaction, discarding its writes unless it has committed. May be called again. On a
   * part of a database's transaction, this does nothing.
   */
  @Override
  public void close() {
    if (end != null) {
      turn.close();
      end.clean();
    }
  }
}
