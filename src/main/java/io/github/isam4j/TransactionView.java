package io.github.isam4j;

import io.github.isam4j.engine.Turn;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.Contents;
import io.github.isam4j.view.View;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The reads of a transaction: the committed entries, with its own writes on top. A {@link
 * Transaction} is not this class itself, for the reason that {@link IndexSnapshot} gives.
 */
final class TransactionView<K, V> extends DecodingView<K, V> {
  private final Turn turn;

  TransactionView(Turn turn, DecodingView<K, V> index) {
    super(index.raw, turn.during(index.raw.views()), index.keys.codec(), index.values);
    this.turn = turn;
  }

  /** Throws if the transaction has ended, or the index is closed. */
  Batch batch() {
    raw.requireWritable();
    return turn.use();
  }

  @Override
  Contents contentsOf(View view) {
    return turn.use().over(view, turn::use);
  }

  @Override
  public @Nullable V get(K key) {
    byte[] encoded = encodeKey(key);
    Batch.Write own = batch().get(encoded);
    return own == null ? decodeValue(getEncoded(encoded)) : decode(own);
  }

  /** A codec may keep the array that it is given. */
  private @Nullable V decode(Batch.Write own) {
    byte[] value = own.value();
    return decodeValue(value == null ? null : value.clone());
  }

  @Override
  public int getInto(K key, byte[] target) {
    Objects.requireNonNull(target, "target");
    Batch.Write own = batch().get(encodeKey(key));
    if (own == null) {
      return super.getInto(key, target);
    }
    byte[] value = own.value();
    if (value != null && value.length <= target.length) {
      System.arraycopy(value, 0, target, 0, value.length);
    }
    return value == null ? -1 : value.length;
  }

  @Override
  public boolean containsKey(K key) {
    return isPresent(encodeKey(key));
  }

  boolean isPresent(byte[] key) {
    Batch.Write own = batch().get(key);
    return own != null ? own.value() != null : containsEncoded(key);
  }

  @Override
  public List<@Nullable V> getAll(List<K> wanted) {
    Batch batch = batch();
    List<@Nullable V> found = super.getAll(wanted);
    int index = 0;
    for (K key : wanted) {
      Batch.Write own = batch.get(encodeKey(key));
      if (own != null) {
        found.set(index, decode(own));
      }
      index++;
    }
    return found;
  }

  @Override
  public long size() {
    return count(Range.all());
  }

  @Override
  long sizeOf(View view) {
    return raw.size(view) + turn.use().addedTo(view, raw.space());
  }
}
