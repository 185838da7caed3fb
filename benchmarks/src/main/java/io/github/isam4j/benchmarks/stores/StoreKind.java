package io.github.isam4j.benchmarks.stores;

import io.github.isam4j.benchmarks.data.Entries;
import java.nio.file.Path;
import org.lmdbjava.Meta;
import org.rocksdb.CompressionType;
import org.rocksdb.RocksDB;
import org.sqlite.SQLiteJDBCLoader;

/** The stores, in the order in which they take their turns. */
public enum StoreKind {
  ISAM4J("isam4j"),
  ROCKSDB("RocksDB"),
  LMDB("LMDB"),
  SQLITE("SQLite"),
  JE("JE"),
  MVSTORE("MVStore"),
  MAPDB("MapDB"),
  MAPDB_TABLE("MapDB table");

  private final String title;

  StoreKind(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /** Unpacks and links a peer's native library, which is then on no row's clock. */
  public void loadNativeCode() {
    try {
      switch (this) {
        case ROCKSDB -> RocksDB.loadLibrary();
        case LMDB -> Meta.version();
        case SQLITE -> SQLiteJDBCLoader.initialize();
        default -> {}
      }
    } catch (Exception e) {
      throw new IllegalStateException(title + " cannot run here", e);
    }
  }

  /**
   * Builds a closed and synced store in an empty directory, in the fastest way that it offers. Only
   * isam4j takes entries that are not sorted.
   */
  public void load(Path directory, Entries sorted) {
    switch (this) {
      case ISAM4J -> Isam4jStore.load(directory, sorted);
      case ROCKSDB -> RocksDbStore.load(directory, sorted);
      case LMDB -> LmdbStore.load(directory, sorted);
      case SQLITE -> SqliteStore.load(directory, sorted);
      case JE -> JeStore.load(directory, sorted);
      case MVSTORE -> MvStore.load(directory, sorted);
      case MAPDB -> MapDbStore.load(directory, sorted);
      case MAPDB_TABLE -> MapDbTableStore.load(directory, sorted);
    }
  }

  /** Opens isam4j, which has no such cache, or RocksDB with a block cache of this size. */
  public RangeStore openWithCache(Path directory, long cacheBytes) {
    return this == ROCKSDB
        ? new RocksDbStore(directory, cacheBytes, CompressionType.NO_COMPRESSION)
        : (RangeStore) open(directory);
  }

  /** Opens the store in {@code directory}, or creates it if the directory is empty. */
  public Store open(Path directory) {
    return switch (this) {
      case ISAM4J -> new Isam4jStore(directory);
      case ROCKSDB -> new RocksDbStore(directory);
      case LMDB -> new LmdbStore(directory);
      case SQLITE -> new SqliteStore(directory);
      case JE -> new JeStore(directory);
      case MVSTORE -> new MvStore(directory);
      case MAPDB -> new MapDbStore(directory);
      case MAPDB_TABLE -> new MapDbTableStore(directory);
    };
  }
}
