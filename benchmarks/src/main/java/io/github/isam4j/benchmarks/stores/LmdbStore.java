package io.github.isam4j.benchmarks.stores;

import static org.lmdbjava.EnvFlags.MDB_NORDAHEAD;
import static org.lmdbjava.EnvFlags.MDB_NOSYNC;
import static org.lmdbjava.EnvFlags.MDB_NOTLS;
import static org.lmdbjava.EnvFlags.MDB_WRITEMAP;

import io.github.isam4j.benchmarks.data.Entries;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.Env;
import org.lmdbjava.GetOp;
import org.lmdbjava.PutFlags;
import org.lmdbjava.Txn;

/**
 * LMDB with a writable map and no syncs before close. It loads by appending in one transaction, and
 * a reader keeps its transaction, cursor and buffers.
 */
final class LmdbStore implements Store {
  private static final long MAP_BYTES = 16L << 30;
  private static final PutFlags[] APPEND = {PutFlags.MDB_APPEND};

  private final Path directory;
  private final Env<ByteBuffer> environment;
  private final Dbi<ByteBuffer> database;
  private final ByteBuffer keyToWrite = ByteBuffer.allocateDirect(512);
  private final ByteBuffer valueToWrite = ByteBuffer.allocateDirect(4096);

  LmdbStore(Path directory) {
    this.directory = directory;
    environment =
        Env.create()
            .setMapSize(MAP_BYTES)
            .open(directory.toFile(), MDB_WRITEMAP, MDB_NOSYNC, MDB_NOTLS, MDB_NORDAHEAD);
    database = environment.openDbi((byte[]) null);
  }

  static void load(Path directory, Entries sorted) {
    try (LmdbStore store = new LmdbStore(directory)) {
      store.write(sorted, 0, sorted.count(), APPEND);
    }
  }

  @Override
  public StoreReader reader() {
    return new Reader();
  }

  @Override
  public void put(byte[] key, byte[] value) {
    database.put(fill(keyToWrite, key), fill(valueToWrite, value));
  }

  @Override
  public void putAndSync(byte[] key, byte[] value) {
    put(key, value);
    environment.sync(true);
  }

  @Override
  public void putAll(Entries entries, int from, int to) {
    write(entries, from, to);
  }

  private void write(Entries entries, int from, int to, PutFlags... flags) {
    try (Txn<ByteBuffer> transaction = environment.txnWrite()) {
      try (Cursor<ByteBuffer> cursor = database.openCursor(transaction)) {
        for (int i = from; i < to; i++) {
          cursor.put(fill(keyToWrite, entries.key(i)), fill(valueToWrite, entries.value(i)), flags);
        }
      }
      transaction.commit();
    }
  }

  @Override
  public void close() {
    long usedBytes = (environment.info().lastPageNumber + 1) * environment.stat().pageSize;
    environment.sync(true);
    environment.close();
    // A writable map makes the file as long as the map. The hole must not count as its size.
    try (var file = new RandomAccessFile(directory.resolve("data.mdb").toFile(), "rw")) {
      file.setLength(usedBytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ByteBuffer fill(ByteBuffer buffer, byte[] bytes) {
    return buffer.clear().put(bytes).flip();
  }

  private static byte[] copy(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(0, bytes);
    return bytes;
  }

  private final class Reader implements StoreReader {
    private final ByteBuffer keyToFind = ByteBuffer.allocateDirect(512);
    private final Txn<ByteBuffer> transaction = environment.txnRead();
    private final Cursor<ByteBuffer> cursor = database.openCursor(transaction);
    private boolean released;

    @Override
    public byte @Nullable [] get(byte[] key) {
      takeView();
      ByteBuffer value = database.get(transaction, fill(keyToFind, key));
      return value == null ? null : copy(value);
    }

    @Override
    public boolean seek(byte[] key) {
      takeView();
      // LMDB refuses an empty key.
      return key.length == 0
          ? cursor.first()
          : cursor.get(fill(keyToFind, key), GetOp.MDB_SET_RANGE);
    }

    @Override
    public boolean next() {
      return cursor.next();
    }

    @Override
    public byte[] key() {
      return copy(cursor.key());
    }

    @Override
    public byte[] value() {
      return copy(cursor.val());
    }

    @Override
    public int digest() {
      ByteBuffer key = cursor.key();
      ByteBuffer value = cursor.val();
      return key.limit() + key.get(key.limit() - 1) + value.limit() + value.get(value.limit() - 1);
    }

    private void takeView() {
      if (released) {
        transaction.renew();
        cursor.renew(transaction);
        released = false;
      }
    }

    @Override
    public void releaseView() {
      if (!released) {
        transaction.reset();
        released = true;
      }
    }

    @Override
    public void close() {
      cursor.close();
      transaction.close();
    }
  }
}
