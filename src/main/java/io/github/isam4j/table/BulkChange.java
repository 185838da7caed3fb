package io.github.isam4j.table;

import static io.github.isam4j.access.IndexAccess.INDEXES;

import io.github.isam4j.Cursor;
import io.github.isam4j.IndexView;
import io.github.isam4j.Loader;
import io.github.isam4j.Snapshot;
import io.github.isam4j.Transaction;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.table.layout.InvertedList;
import io.github.isam4j.table.layout.TableMetadata;
import io.github.isam4j.table.layout.TableSpaces;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A change of any size to a table, made in bounded memory and committed as one load of its index.
 * It derives entries from a snapshot that must stay current, so it runs in the turn of a
 * transaction that writes nothing.
 */
final class BulkChange<K, R> implements AutoCloseable {
  private final TableStore store;
  private final Schema<K, R> schema;
  private final Transaction<byte[], byte[]> turn;
  private final Cleanup resources = new Cleanup();
  private final Snapshot<byte[], byte[]> before;
  private final Loader<byte[], byte[]> loader;
  private final UniqueClaims<K, R> claims;

  BulkChange(TableStore store, Schema<K, R> schema, Transaction<byte[], byte[]> turn) {
    this.turn = turn;
    this.store = store;
    this.schema = schema;
    try (var cleanup = new Cleanup()) {
      cleanup.add(resources);
      before = resources.add(store.index.snapshot());
      loader = resources.add(store.index.loader());
      claims = new UniqueClaims<>(schema, resources.add(store.newSorter()));
      cleanup.dismiss();
    }
  }

  /** Puts the records of a sorter, which has them under their primary keys. */
  void putRecords(ExternalSorter records) {
    Progress progress = store.start("key build", records.valueCount());
    long count = TableMetadata.readCount(before::get);
    EntrySource sorted = records.sorted(progress);
    for (Entry entry = sorted.next(); entry != null; entry = sorted.next()) {
      byte[] primaryKey = entry.copyKey();
      byte[] key = TableSpaces.RECORDS.key(primaryKey);
      byte[] encoded = entry.copyValue();
      byte[] old = before.get(key);
      count += old == null ? 1 : 0;
      loader.add(key, encoded);
      if (!schema.secondaryKeys().isEmpty()) {
        changeEntries(
            schema.secondaryKeys(),
            schema.decode(old),
            schema.records().decode(encoded),
            primaryKey);
      }
      progress.advance(entry.sizeBytes());
    }
    progress.finish();
    TableMetadata.writeCount(count, loader::add);
  }

  /** Makes some keys anew from the stored records, in one pass that also counts those. */
  void buildKeys(List<BoundKey<R>> keys) {
    Progress progress = store.start("key build", TableMetadata.readCount(before::get));
    for (BoundKey<R> key : keys) {
      forEachKey(before, key.list().space(), progress, entryKey -> remove(key, entryKey));
    }
    long count = 0;
    try (Cursor<byte[], byte[]> records = before.scan(TableSpaces.all(TableSpaces.RECORDS))) {
      for (; records.next(); count++) {
        byte[] primaryKey = TableSpaces.RECORDS.inner(records.key());
        byte[] encoded = records.value();
        progress.advance(primaryKey.length + encoded.length);
        changeEntries(keys, null, schema.records().decode(encoded), primaryKey);
      }
    }
    // After a salvage, the metadata may still describe a key under an id that it no longer has.
    forEachKey(before, TableSpaces.METADATA, progress, loader::delete);
    progress.finish();
    schema.metadata().write(loader::add);
    TableMetadata.writeCount(count, loader::add);
  }

  /** Removes a key and its entries. That needs no schema, and so none of the application's code. */
  static void dropKey(TableStore store, InvertedList list, Transaction<byte[], byte[]> turn) {
    try (Loader<byte[], byte[]> loader = store.index.loader()) {
      forEachKey(store.index, list.space(), Progress.silent("key drop"), loader::delete);
      loader.delete(TableMetadata.keyOf(list));
      store.redefine(() -> INDEXES.commit(loader, turn));
    }
  }

  void commit() {
    if (claims.count() > 0) {
      claims.settle(before, loader, store.start("unique check", claims.count()));
    }
    before.close(); // Or it would hold the old segments on disk.
    INDEXES.commit(loader, turn);
  }

  private static void forEachKey(
      IndexView<byte[], byte[]> view, KeySpace space, Progress progress, Consumer<byte[]> action) {
    try (Cursor<byte[], byte[]> entries = view.scan(TableSpaces.all(space))) {
      while (entries.next()) {
        byte[] entryKey = entries.key();
        progress.handle(entryKey.length);
        action.accept(entryKey);
      }
    }
  }

  private void changeEntries(List<BoundKey<R>> keys, @Nullable R old, R record, byte[] primaryKey) {
    for (BoundKey<R> key : keys) {
      key.compare(
          old,
          record,
          primaryKey,
          entryKey -> remove(key, entryKey),
          entryKey -> add(key, entryKey, primaryKey));
    }
  }

  private void remove(BoundKey<R> key, byte[] entryKey) {
    if (key.list().isUnique()) {
      claims.release(entryKey);
    }
    loader.delete(entryKey);
  }

  private void add(BoundKey<R> key, byte[] entryKey, byte[] primaryKey) {
    if (key.list().isUnique()) {
      claims.claim(entryKey, primaryKey);
    } else {
      loader.add(entryKey, key.list().entryValue(primaryKey));
    }
  }

  @Override
  public void close() {
    resources.close();
  }
}
