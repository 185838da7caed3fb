package io.github.isam4j;

import io.github.isam4j.map.ByteIndex;
import io.github.isam4j.map.Conversion;
import io.github.isam4j.map.IndexMap;
import io.github.isam4j.map.MapBounds;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves the map from the reads and the three writes of an index of bytes. */
record MapAdapter(
    IndexView<byte[], byte[]> reads,
    Predicate<byte[]> deleteKey,
    Consumer<Range<byte[]>> deleteRange,
    Supplier<Transaction<byte[], byte[]>> transactions)
    implements ByteIndex {

  <K, V> ConcurrentNavigableMap<K, V> asMap(Codec<K> keys, Codec<V> values) {
    return new IndexMap<>(this, new CodecConversion<>(keys), new CodecConversion<>(values));
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return reads.get(key);
  }

  @Override
  public boolean containsKey(byte[] key) {
    return reads.containsKey(key);
  }

  @Override
  public long count(MapBounds bounds) {
    return reads.count(rangeOf(bounds));
  }

  @Override
  public Entries scan(MapBounds bounds) {
    return new CursorEntries(reads.scan(rangeOf(bounds)));
  }

  @Override
  public boolean delete(byte[] key) {
    return deleteKey.test(key);
  }

  @Override
  public void deleteAll(MapBounds bounds) {
    deleteRange.accept(rangeOf(bounds));
  }

  @Override
  public Turn begin() {
    return new TransactionTurn(transactions.get());
  }

  private static Range<byte[]> rangeOf(MapBounds bounds) {
    byte[] low = bounds.lowestKey();
    byte[] high = bounds.keyAbove();
    Range<byte[]> range = high == null ? Range.atLeast(low) : Range.closedOpen(low, high);
    return bounds.isDescending() ? range.reversed() : range;
  }

  private record CodecConversion<T>(Codec<T> codec) implements Conversion<T> {
    @Override
    public byte[] encode(T value) {
      return codec.encode(value);
    }

    @Override
    public T decode(byte[] bytes) {
      return codec.decode(bytes);
    }
  }

  private record CursorEntries(Cursor<byte[], byte[]> cursor) implements Entries {
    @Override
    public boolean next() {
      return cursor.next();
    }

    @Override
    public byte[] key() {
      return cursor.key();
    }

    @Override
    public byte[] value() {
      return cursor.value();
    }

    @Override
    public void close() {
      cursor.close();
    }
  }

  private record TransactionTurn(Transaction<byte[], byte[]> transaction) implements Turn {
    @Override
    public void put(byte[] key, byte[] value) {
      transaction.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
      transaction.delete(key);
    }

    @Override
    public void commit() {
      transaction.commit();
    }

    @Override
    public void close() {
      transaction.close();
    }
  }
}
