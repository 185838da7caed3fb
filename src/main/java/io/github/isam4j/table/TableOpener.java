package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexView;
import io.github.isam4j.Snapshot;
import io.github.isam4j.Transaction;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.table.layout.InvertedList;
import io.github.isam4j.table.layout.TableMetadata;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What an application declares about a table. Opening brings the stored table into line with it.
 */
record TableOpener<K, R>(
    Codec<K> keys,
    Codec<R> records,
    Function<R, K> primaryKey,
    List<SecondaryKey<R, ?>> secondaryKeys) {
  TableOpener {
    Objects.requireNonNull(keys, "keys");
    Objects.requireNonNull(records, "records");
    Objects.requireNonNull(primaryKey, "primaryKey");
    SchemaMatch.checkNames(secondaryKeys);
  }

  /** Closes the store if it fails. */
  Schema<K, R> open(TableStore store) {
    try (var cleanup = new Cleanup()) {
      cleanup.add(store);
      Schema<K, R> schema = matchOrUpdate(store);
      store.checkAfterRedefinitions(
          view -> {
            TableMetadata stored = TableMetadata.read(view);
            if (stored != null) {
              new SchemaMatch(store, stored).checkStillFits(schema);
            }
          });
      cleanup.dismiss();
      return schema;
    }
  }

  private Schema<K, R> matchOrUpdate(TableStore store) {
    try (Snapshot<byte[], byte[]> view = store.index.snapshot()) {
      TableMetadata stored = TableMetadata.read(view);
      Schema<K, R> schema = bind(store, stored, view);
      if (store.isReadOnly() || isStored(schema, stored)) {
        return schema;
      }
    }
    try (Transaction<byte[], byte[]> turn = store.index.begin()) {
      // In a database, another thread may have been first.
      TableMetadata stored = TableMetadata.read(turn);
      Schema<K, R> schema = bind(store, stored, turn);
      if (!isStored(schema, stored)) {
        update(store, schema, stored, turn);
      }
      return schema;
    }
  }

  private Schema<K, R> bind(
      TableStore store, @Nullable TableMetadata stored, IndexView<byte[], byte[]> view) {
    var match =
        new SchemaMatch(
            store,
            stored != null ? stored : new TableMetadata(keys.name(), records.name(), List.of()));
    match.checkCodecs(keys, records);
    int maxKeyBytes = store.index.maxKeyBytes();
    List<BoundKey<R>> bound =
        match.bind(secondaryKeys, stored == null && view.size() == 0, maxKeyBytes);
    return new Schema<>(keys, records, primaryKey, bound, maxKeyBytes);
  }

  private boolean isStored(Schema<K, R> schema, @Nullable TableMetadata stored) {
    return stored != null
        && stored.recordCodecName().equals(records.name())
        && stored.lists().containsAll(schema.metadata().lists());
  }

  private void update(
      TableStore store,
      Schema<K, R> schema,
      @Nullable TableMetadata stored,
      Transaction<byte[], byte[]> turn) {
    List<BoundKey<R>> added =
        schema.secondaryKeys().stream()
            .filter(key -> stored == null || !stored.lists().contains(key.list()))
            .toList();
    // Not the table's size: a salvage may have kept records, but lost the metadata and the count.
    if (stored == null ? turn.size() > 0 : !added.isEmpty()) {
      try (var change = new BulkChange<>(store, schema, turn)) {
        change.buildKeys(added);
        store.redefine(change::commit);
      }
    } else {
      schema.metadata().write(turn::put);
      store.redefine(turn::commit);
    }
  }

  /** Removes a secondary key if the table has it, and closes the store. */
  static boolean dropSecondaryKey(TableStore store, String name) {
    try (store) {
      if (listNamed(store.index, name) == null) {
        return false;
      }
      try (Transaction<byte[], byte[]> turn = store.index.begin()) {
        InvertedList list = listNamed(turn, name);
        if (list != null) {
          BulkChange.dropKey(store, list, turn);
        }
        return list != null;
      }
    }
  }

  private static @Nullable InvertedList listNamed(IndexView<byte[], byte[]> view, String name) {
    TableMetadata metadata = TableMetadata.read(view);
    return metadata == null ? null : metadata.find(name);
  }
}
