package io.github.isam4j.table;

import io.github.isam4j.support.Progress;
import io.github.isam4j.table.layout.InvertedList;
import io.github.isam4j.table.layout.TableCheck;
import io.github.isam4j.table.layout.TableReader;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * Checks a table against the application's functions. If every entry that the records call for is
 * there, and a list has no more than those, the list is exact.
 */
record SchemaCheck<K, R>(Schema<K, R> schema, TableReader<K, R> reader) {
  void run(Progress progress) {
    var check = new TableCheck<>(reader, progress);
    List<BoundKey<R>> keys = schema.secondaryKeys();
    long[] expected = new long[keys.size()];
    check.forEachRecord(
        (primaryKey, record) -> {
          if (!Arrays.equals(primaryKey, schema.encodeKey(schema.primaryKey().apply(record)))) {
            throw reader.corrupt(
                "the record under " + reader.show(primaryKey) + " has another primary key");
          }
          for (int i = 0; i < keys.size(); i++) {
            expected[i] += requireEntries(keys.get(i), record, primaryKey);
          }
        });
    for (int i = 0; i < keys.size(); i++) {
      InvertedList list = keys.get(i).list();
      long found = check.forEachEntry(list, entry -> {});
      if (found != expected[i]) {
        throw reader.stale(
            list, "has " + found + " entries, but the records call for " + expected[i]);
      }
    }
    progress.finish();
  }

  private int requireEntries(BoundKey<R> key, R record, byte[] primaryKey) {
    Set<byte[]> entryKeys = key.entryKeys(record, primaryKey);
    for (byte[] entryKey : entryKeys) {
      if (!Arrays.equals(reader.view().get(entryKey), key.list().entryValue(primaryKey))) {
        throw reader.stale(key.list(), "lacks a value of the record " + reader.show(primaryKey));
      }
    }
    return entryKeys.size();
  }
}
