package io.github.isam4j.benchmarks.stores;

import static java.util.Objects.requireNonNull;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Loader;
import io.github.isam4j.Range;
import io.github.isam4j.Transaction;
import io.github.isam4j.benchmarks.data.Entries;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** isam4j, through its public API, with its defaults unless a row is about an option. */
public final class Isam4jStore implements RangeStore {
  private final IsamIndex<byte[], byte[]> index;

  Isam4jStore(Path directory) {
    this(directory, IsamOptions.defaults());
  }

  public Isam4jStore(Path directory, IsamOptions options) {
    index = IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, options);
  }

  /** Opens an index that never reorganizes by itself. */
  public static Isam4jStore keepingOverflow(Path directory) {
    return new Isam4jStore(directory, IsamOptions.defaults().withAutoReorganize(false));
  }

  /** Loads entries that are in any order. */
  static void load(Path directory, Entries entries) {
    try (Isam4jStore store = new Isam4jStore(directory);
        Loader<byte[], byte[]> loader = store.index.loader()) {
      for (int i = 0; i < entries.count(); i++) {
        loader.add(entries.key(i), entries.value(i));
      }
      loader.commit();
    }
  }

  @Override
  public void load(Iterator<Map.Entry<byte[], byte[]>> sorted) {
    try (Loader<byte[], byte[]> loader = index.loader()) {
      sorted.forEachRemaining(entry -> loader.add(entry.getKey(), entry.getValue()));
      loader.commit();
    }
  }

  @Override
  public List<byte @Nullable []> getAll(List<byte[]> keys) {
    return index.getAll(keys);
  }

  @Override
  public void deleteRange(byte[] low, byte[] high) {
    index.deleteRange(Range.closedOpen(low, high));
  }

  /** The index, for the rows that measure what no peer has. */
  public IsamIndex<byte[], byte[]> index() {
    return index;
  }

  @Override
  public StoreReader reader() {
    return new Reader();
  }

  @Override
  public void put(byte[] key, byte[] value) {
    index.put(key, value);
  }

  @Override
  public void putAndSync(byte[] key, byte[] value) {
    index.put(key, value);
    index.sync();
  }

  @Override
  public void putAll(Entries entries, int from, int to) {
    try (Transaction<byte[], byte[]> transaction = index.begin()) {
      for (int i = from; i < to; i++) {
        transaction.put(entries.key(i), entries.value(i));
      }
      transaction.commit();
    }
  }

  /** Empties the overflow, which is more than the index would do by itself. */
  @Override
  public void settle() {
    index.reorganize();
  }

  @Override
  public void close() {
    index.close();
  }

  private final class Reader implements StoreReader {
    private final byte[] keyBuffer = new byte[4096];
    private final byte[] valueBuffer = new byte[4096];
    private @Nullable Cursor<byte[], byte[]> cursor;

    @Override
    public byte @Nullable [] get(byte[] key) {
      return index.get(key);
    }

    @Override
    public boolean seek(byte[] key) {
      releaseView();
      cursor = index.scan(Range.atLeast(key));
      return cursor.next();
    }

    @Override
    public boolean next() {
      return requireNonNull(cursor).next();
    }

    @Override
    public byte[] key() {
      return requireNonNull(cursor).key();
    }

    @Override
    public byte[] value() {
      return requireNonNull(cursor).value();
    }

    @Override
    public int digest() {
      int keyBytes = requireNonNull(cursor).keyInto(keyBuffer);
      int valueBytes = cursor.valueInto(valueBuffer);
      return keyBytes + keyBuffer[keyBytes - 1] + valueBytes + valueBuffer[valueBytes - 1];
    }

    @Override
    public void releaseView() {
      if (cursor != null) {
        cursor.close();
        cursor = null;
      }
    }
  }
}
