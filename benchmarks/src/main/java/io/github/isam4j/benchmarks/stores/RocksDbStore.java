package io.github.isam4j.benchmarks.stores;

import static java.util.Objects.requireNonNull;

import io.github.isam4j.benchmarks.data.Entries;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.DataBlockIndexType;
import org.rocksdb.EnvOptions;
import org.rocksdb.Filter;
import org.rocksdb.FlushOptions;
import org.rocksdb.HyperClockCache;
import org.rocksdb.IngestExternalFileOptions;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.SstFileWriter;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * RocksDB with a write-ahead log that is not synced, no compression unless a row is about that,
 * Bloom filters on tables and memtables, a hash index in each block, and a cache that holds all
 * data. It loads by ingesting a file, and a reader keeps its iterator.
 */
public final class RocksDbStore implements RangeStore {
  private static final long CACHE_BYTES = 2L << 30;
  private static final long LOAD_CACHE_BYTES = 8L << 20;
  private static final int BLOCK_BYTES = 4096;

  static {
    RocksDB.loadLibrary();
  }

  private final Filter filter = new BloomFilter(10);
  private final WriteOptions writeOptions = new WriteOptions();
  private final Path directory;
  private final Cache cache;
  private final Options options;
  private final RocksDB database;

  RocksDbStore(Path directory) {
    this(directory, CACHE_BYTES, CompressionType.NO_COMPRESSION);
  }

  /** Compresses each block with Zstandard at its default level. The cache holds them unpacked. */
  public static RangeStore withZstandard(Path directory) {
    return new RocksDbStore(directory, CACHE_BYTES, CompressionType.ZSTD_COMPRESSION);
  }

  RocksDbStore(Path directory, long cacheBytes, CompressionType compression) {
    this.directory = directory;
    cache = new HyperClockCache(cacheBytes, BLOCK_BYTES, -1, false);
    options =
        new Options()
            .setCreateIfMissing(true)
            .setCompressionType(compression)
            .setAllowConcurrentMemtableWrite(false)
            .setMemtablePrefixBloomSizeRatio(0.02)
            .setMemtableWholeKeyFiltering(true)
            .setTableFormatConfig(
                new BlockBasedTableConfig()
                    .setBlockSize(BLOCK_BYTES)
                    .setBlockCache(cache)
                    .setFilterPolicy(filter)
                    .setDataBlockIndexType(DataBlockIndexType.kDataBlockBinaryAndHash));
    try {
      database = RocksDB.open(options, directory.toString());
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Uses a small cache: a load reads nothing, and making a large one would be on its clock. */
  static void load(Path directory, Entries sorted) {
    try (RocksDbStore store =
        new RocksDbStore(directory, LOAD_CACHE_BYTES, CompressionType.NO_COMPRESSION)) {
      store.ingest(
          writer -> {
            for (int i = 0; i < sorted.count(); i++) {
              writer.put(sorted.key(i), sorted.value(i));
            }
          });
    }
  }

  /** Makes files of the size that RocksDB's own compactions do, so that later ones stay small. */
  @Override
  public void load(Iterator<Map.Entry<byte[], byte[]>> sorted) {
    long fileBytes = options.targetFileSizeBase();
    while (sorted.hasNext()) {
      ingest(
          writer -> {
            for (long bytes = 0; bytes < fileBytes && sorted.hasNext(); ) {
              Map.Entry<byte[], byte[]> entry = sorted.next();
              writer.put(entry.getKey(), entry.getValue());
              bytes += entry.getKey().length + entry.getValue().length;
            }
          });
    }
  }

  private interface Content {
    void writeTo(SstFileWriter writer) throws RocksDBException;
  }

  private void ingest(Content content) {
    String file = directory.resolve("load.ingest").toString();
    try (EnvOptions environment = new EnvOptions();
        SstFileWriter writer = new SstFileWriter(environment, options);
        IngestExternalFileOptions ingestion = new IngestExternalFileOptions()) {
      writer.open(file);
      content.writeTo(writer);
      writer.finish();
      database.ingestExternalFile(List.of(file), ingestion.setMoveFiles(true));
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public List<byte @Nullable []> getAll(List<byte[]> keys) {
    try {
      return database.multiGetAsList(keys);
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void deleteRange(byte[] low, byte[] high) {
    try {
      database.deleteRange(writeOptions, low, high);
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public StoreReader reader() {
    return new Reader();
  }

  @Override
  public void put(byte[] key, byte[] value) {
    try {
      database.put(writeOptions, key, value);
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void putAndSync(byte[] key, byte[] value) {
    put(key, value);
    try {
      database.syncWal();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void putAll(Entries entries, int from, int to) {
    try (WriteBatch batch = new WriteBatch()) {
      for (int i = from; i < to; i++) {
        batch.put(entries.key(i), entries.value(i));
      }
      database.write(writeOptions, batch);
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Flushes the memtable and waits for the compactions that RocksDB itself finds due. */
  @Override
  public void settle() {
    try (FlushOptions flush = new FlushOptions()) {
      database.flush(flush.setWaitForFlush(true));
      while (database.getLongProperty("rocksdb.compaction-pending") > 0
          || database.getLongProperty("rocksdb.num-running-compactions") > 0) {
        LockSupport.parkNanos(1_000_000);
      }
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    try (cache;
        filter;
        writeOptions;
        options;
        database) {
      database.syncWal();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Reads into a buffer and copies from there: allocating an array from native code costs more. */
  private final class Reader implements StoreReader {
    private byte[] buffer = new byte[4096];
    private final ReadOptions readOptions = new ReadOptions();
    private @Nullable RocksIterator iterator;

    @Override
    public byte @Nullable [] get(byte[] key) {
      try {
        int length = database.get(readOptions, key, buffer);
        if (length > buffer.length) {
          buffer = new byte[2 * length];
          return get(key);
        }
        return length == RocksDB.NOT_FOUND ? null : Arrays.copyOf(buffer, length);
      } catch (RocksDBException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public boolean seek(byte[] key) {
      if (iterator == null) {
        iterator = database.newIterator(readOptions);
      }
      iterator.seek(key);
      return iterator.isValid();
    }

    @Override
    public boolean next() {
      requireNonNull(iterator).next();
      return iterator.isValid();
    }

    @Override
    public byte[] key() {
      return Arrays.copyOf(buffer, requireNonNull(iterator).key(buffer));
    }

    @Override
    public byte[] value() {
      return Arrays.copyOf(buffer, requireNonNull(iterator).value(buffer));
    }

    @Override
    public void releaseView() {
      if (iterator != null) {
        iterator.close();
        iterator = null;
      }
    }

    @Override
    public void close() {
      releaseView();
      readOptions.close();
    }
  }
}
