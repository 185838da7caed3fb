package io.github.isam4j.benchmarks.stores;

import io.github.isam4j.benchmarks.data.Entries;
import java.nio.file.Path;
import org.mapdb.BTreeMap;
import org.mapdb.DB;
import org.mapdb.DBMaker;
import org.mapdb.Serializer;

/**
 * MapDB's B-tree in a mapped file, for loads and reads. Only its write-ahead log lets a write
 * survive a killed process, and that syncs each commit, so it takes no part in the rows of writes.
 */
final class MapDbStore implements Store {
  private final DB database;
  private final BTreeMap<byte[], byte[]> map;

  MapDbStore(Path directory) {
    database = file(directory).make();
    map = tree(database).createOrOpen();
  }

  static void load(Path directory, Entries sorted) {
    try (DB database = file(directory).make()) {
      DB.TreeMapSink<byte[], byte[]> sink = tree(database).createFromSink();
      for (int i = 0; i < sorted.count(); i++) {
        sink.put(sorted.key(i), sorted.value(i));
      }
      sink.create();
      database.commit();
    }
  }

  private static DBMaker.Maker file(Path directory) {
    return DBMaker.fileDB(directory.resolve("entries.db").toFile())
        .fileMmapEnable()
        .fileMmapPreclearDisable()
        .concurrencyDisable();
  }

  private static DB.TreeMapMaker<byte[], byte[]> tree(DB database) {
    return database.treeMap("entries", Serializer.BYTE_ARRAY, Serializer.BYTE_ARRAY);
  }

  @Override
  public StoreReader reader() {
    return new MapDbReader(map);
  }

  @Override
  public void close() {
    database.close();
  }
}
