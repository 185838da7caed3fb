package io.github.isam4j.table.layout;

import io.github.isam4j.Cursor;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.support.Progress;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Checks that the parts of a table agree with each other. The index checks the checksums. */
public record TableCheck<K, R>(TableReader<K, R> reader, Progress progress) {
  /** All that can be checked without the keys' functions. */
  public void againstMetadata(TableMetadata metadata) {
    forEachRecord((primaryKey, record) -> {});
    for (InvertedList list : metadata.lists()) {
      forEachEntry(list, entry -> reader.follow(list, entry));
    }
  }

  /** Also checks that each record decodes, and that the stored number of records is right. */
  public void forEachRecord(BiConsumer<byte[], R> check) {
    long count = 0;
    try (Cursor<byte[], byte[]> cursor = reader.view().scan(TableSpaces.all(TableSpaces.RECORDS))) {
      for (; cursor.next(); count++) {
        byte[] primaryKey = TableSpaces.RECORDS.inner(cursor.key());
        byte[] encoded = cursor.value();
        progress.advance(primaryKey.length + encoded.length);
        check.accept(primaryKey, decode(primaryKey, encoded));
      }
    }
    if (count != reader.size()) {
      throw reader.corrupt("expected " + reader.size() + " records, found " + count);
    }
  }

  private R decode(byte[] primaryKey, byte[] encoded) {
    try {
      return reader.records().decode(encoded);
    } catch (RuntimeException e) {
      throw new CorruptIndexException(
          reader.location(),
          -1,
          "the record " + reader.show(primaryKey) + " does not decode: " + e.getMessage(),
          e);
    }
  }

  /** Returns how many there are. */
  public long forEachEntry(InvertedList list, Consumer<Cursor<byte[], byte[]>> check) {
    long count = 0;
    try (Cursor<byte[], byte[]> cursor = reader.view().scan(TableSpaces.all(list.space()))) {
      for (; cursor.next(); count++) {
        progress.handle(0);
        check.accept(cursor);
      }
    }
    return count;
  }
}
