package io.github.isam4j;

import io.github.isam4j.engine.Engine;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.Precondition;
import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;

/**
 * Writes that take effect together or not at all. Transactions are serializable, because while one
 * is open all other writers wait; readers do not, and see nothing of it until it commits. It reads
 * its own writes, which it keeps on the heap.
 *
 * <p>For one thread at a time. Its methods fail as those of {@link IsamIndex} do, and throw {@link
 * IllegalStateException} once it has ended. A write that would take its keys and values past 256
 * MiB throws {@link IllegalArgumentException}, and leaves the transaction as it was.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class Transaction<K, V> implements AutoCloseable {
  private static final long MAX_BYTES = 256 << 20;

  private final DecodingView<K, V> index;
  private final Engine engine;
  private final Engine.Turn turn;
  private final Cleaner.Cleanable end;
  private Batch batch = new Batch();

  Transaction(DecodingView<K, V> index, Engine engine) {
    this.index = index;
    this.engine = engine;
    this.turn = engine.begin();
    this.end = Unreachable.watch(this, turn::abandon);
  }

  /**
   * Looks a key up.
   *
   * @param key the key
   * @return its value with this transaction's writes applied, or null if it is absent
   */
  public @Nullable V get(K key) {
    byte[] encoded = index.encodeKey(key);
    turn.use();
    Batch.Write own = batch.get(encoded);
    if (own == null) {
      return index.decodeValue(index.getEncoded(encoded));
    }
    byte[] value = own.value();
    return index.decodeValue(value == null ? null : value.clone());
  }

  /**
   * Sets a key's value, whether the key is present or not.
   *
   * @param key the key
   * @param value its value
   */
  public void put(K key, V value) {
    write(key, index.encodeValue(value), Precondition.ALWAYS);
  }

  /**
   * Adds an entry, only where its key is absent.
   *
   * @param key the key
   * @param value its value
   * @return whether it was added
   */
  public boolean insert(K key, V value) {
    return write(key, index.encodeValue(value), Precondition.IF_ABSENT);
  }

  /**
   * Replaces a value, only where its key is present.
   *
   * @param key the key
   * @param value its new value
   * @return whether it was replaced
   */
  public boolean update(K key, V value) {
    return write(key, index.encodeValue(value), Precondition.IF_PRESENT);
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
    byte[] encoded = index.encodeKey(key);
    turn.use();
    engine.requireWritable(encoded, value);
    if (condition != Precondition.ALWAYS && !condition.isMet(isPresent(encoded))) {
      return false;
    }
    if (batch.sizeBytes() + encoded.length + (value == null ? 0 : value.length) > MAX_BYTES
        && batch.sizeBytesWith(encoded, value) > MAX_BYTES) {
      throw new IllegalArgumentException(
          "A transaction has at most %d bytes (256 MiB) of keys and values. Use a loader for more."
              .formatted(MAX_BYTES));
    }
    // A codec may hand back an array that belongs to the caller.
    batch.put(encoded.clone(), value == null ? null : value.clone());
    return true;
  }

  private boolean isPresent(byte[] key) {
    Batch.Write own = batch.get(key);
    return own != null ? own.value() != null : index.containsEncoded(key);
  }

  /**
   * Makes all writes take effect, as durably as the options say. Ends the transaction, even if it
   * fails.
   */
  public void commit() {
    try {
      turn.commit(batch);
    } finally {
      close();
    }
  }

  /** Ends the transaction, discarding its writes unless it has committed. May be called again. */
  @Override
  public void close() {
    batch = new Batch();
    turn.close();
    end.clean();
  }
}
