package io.github.isam4j.table.layout;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.error.CorruptIndexException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads records and inverted lists from a table's index. Following a list takes several reads, so
 * for that the view must be one that does not change.
 *
 * @param location what a message calls the table
 */
public record TableReader<K, R>(
    IndexView<byte[], byte[]> view, String location, Codec<K> keys, Codec<R> records) {
  private static final int MAX_SHOWN_CHARS = 200;

  public @Nullable R get(K key) {
    byte[] stored =
        view.get(TableSpaces.RECORDS.key(keys.encode(Objects.requireNonNull(key, "key"))));
    return stored == null ? null : records.decode(stored);
  }

  public long size() {
    return TableMetadata.readCount(view::get);
  }

  public Cursor<K, R> scan(Range<K> range) {
    Function<Range<K>, Range<byte[]>> layout =
        any ->
            TableSpaces.range(TableSpaces.RECORDS, any.low(keys), any.high(keys), any.isReversed());
    Cursor<byte[], byte[]> entries = view.scan(layout.apply(range));
    return new TableCursor<>(
        entries,
        layout,
        range.isReversed(),
        keys,
        () -> TableSpaces.RECORDS.inner(entries.key()),
        records,
        entries::value,
        () -> {},
        () -> {});
  }

  /** The cursor runs the first step when it passes its last entry, and the second when closed. */
  public <S> Cursor<S, R> scan(
      InvertedList list, Codec<S> codec, Range<S> range, Runnable atEnd, Runnable release) {
    Cursor<byte[], byte[]> entries = view.scan(list.entries(range, codec));
    return new TableCursor<>(
        entries,
        any -> list.entries(any, codec),
        range.isReversed(),
        codec,
        () -> list.valueOf(entries.key()),
        records,
        () -> follow(list, entries),
        atEnd,
        release);
  }

  /** Returns the stored record that a list's entry leads to. */
  byte[] follow(InvertedList list, Cursor<byte[], byte[]> entry) {
    byte[] primaryKey = list.primaryKeyOf(entry.key(), entry.value());
    byte[] stored = view.get(TableSpaces.RECORDS.key(primaryKey));
    if (stored == null) {
      throw stale(list, "leads to the record " + show(primaryKey) + ", which is not there");
    }
    return stored;
  }

  public long count(Range<byte[]> range) {
    return view.count(range);
  }

  public CorruptIndexException stale(InvertedList list, String problem) {
    return corrupt(
        "the secondary key '%s' %s (if its function has changed, rebuildSecondaryKey mends that)"
            .formatted(list.name(), problem));
  }

  public CorruptIndexException corrupt(String problem) {
    return new CorruptIndexException(location, -1, problem);
  }

  public String show(byte[] primaryKey) {
    return show(keys, primaryKey);
  }

  /** A key as a message names it. */
  public static String show(Codec<?> codec, byte[] encoded) {
    Object value = codec.decode(encoded);
    String text =
        value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value.toString();
    return "'"
        + (text.length() > MAX_SHOWN_CHARS ? text.substring(0, MAX_SHOWN_CHARS) + "..." : text)
        + "'";
  }

  /** Decodes only what is asked for. */
  private record TableCursor<S, R>(
      Cursor<byte[], byte[]> entries,
      Function<Range<S>, Range<byte[]>> layout,
      boolean reversed,
      Codec<S> keys,
      Supplier<byte[]> encodedKey,
      Codec<R> records,
      Supplier<byte[]> encodedRecord,
      Runnable atEnd,
      Runnable release)
      implements Cursor<S, R> {
    @Override
    public boolean next() {
      return noteEnd(entries.next());
    }

    @Override
    public boolean seek(S key) {
      Objects.requireNonNull(key, "key");
      if (!reversed) {
        return noteEnd(entries.seek(layout.apply(Range.atLeast(key)).low(Codec.BYTES)));
      }
      byte[] above = Objects.requireNonNull(layout.apply(Range.atMost(key)).high(Codec.BYTES));
      return noteEnd(
          entries.seek(above) && (!Arrays.equals(entries.key(), above) || entries.next()));
    }

    private boolean noteEnd(boolean moved) {
      if (!moved) {
        atEnd.run();
      }
      return moved;
    }

    @Override
    public S key() {
      return keys.decode(encodedKey.get());
    }

    @Override
    public R value() {
      return records.decode(encodedRecord.get());
    }

    @Override
    public int keyInto(byte[] target) {
      return copy(encodedKey.get(), target);
    }

    @Override
    public int valueInto(byte[] target) {
      return copy(encodedRecord.get(), target);
    }

    @Override
    public void close() {
      entries.close();
      release.run();
    }

    private static int copy(byte[] bytes, byte[] target) {
      if (bytes.length <= target.length) {
        System.arraycopy(bytes, 0, target, 0, bytes.length);
      }
      return bytes.length;
    }
  }
}
