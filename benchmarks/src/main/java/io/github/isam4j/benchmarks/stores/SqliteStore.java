package io.github.isam4j.benchmarks.stores;

import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import io.github.isam4j.benchmarks.data.Entries;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteOpenMode;

/**
 * SQLite through JDBC: a {@code WITHOUT ROWID} table, prepared statements, a write-ahead log that
 * is not synced, a mapped file and a cache that holds all data. It loads without a log, many rows
 * to a statement, and a reader keeps a connection and a transaction of its own.
 */
final class SqliteStore implements Store {
  private static final int ROWS_PER_LOAD_STATEMENT = 100;
  private static final long MAP_BYTES = 16L << 30;
  private static final int CACHE_KIBIBYTES = 2 << 20;

  /** Ten times the default, so that a page that changes often is copied from the log less often. */
  private static final int CHECKPOINT_PAGES = 10_000;

  private final Path file;
  private final Connection connection;
  private final PreparedStatement put;
  private boolean syncsCommits;

  SqliteStore(Path directory) {
    this(directory, "WAL");
  }

  private SqliteStore(Path directory, String journal) {
    file = directory.resolve("entries.sqlite");
    connection = connect();
    execute(
        connection,
        "PRAGMA journal_mode = " + journal,
        "PRAGMA wal_autocheckpoint = " + CHECKPOINT_PAGES,
        "CREATE TABLE IF NOT EXISTS entries (k BLOB PRIMARY KEY, v BLOB) WITHOUT ROWID");
    put = prepare(connection, "INSERT OR REPLACE INTO entries VALUES (?, ?)");
  }

  private Connection connect() {
    var config = new SQLiteConfig();
    config.setOpenMode(SQLiteOpenMode.NOMUTEX);
    config.setGetGeneratedKeys(false);
    config.setSynchronous(SQLiteConfig.SynchronousMode.OFF);
    config.setCacheSize(-CACHE_KIBIBYTES);
    Connection opened = call(() -> config.createConnection("jdbc:sqlite:" + file));
    execute(opened, "PRAGMA mmap_size = " + MAP_BYTES);
    return opened;
  }

  static void load(Path directory, Entries sorted) {
    try (SqliteStore store = new SqliteStore(directory, "OFF")) {
      String rows = ", (?, ?)".repeat(ROWS_PER_LOAD_STATEMENT).substring(1);
      PreparedStatement many = prepare(store.connection, "INSERT INTO entries VALUES" + rows);
      int whole = sorted.count() - sorted.count() % ROWS_PER_LOAD_STATEMENT;
      store.inTransaction(
          () -> {
            for (int i = 0; i < whole; ) {
              for (int row = 0; row < ROWS_PER_LOAD_STATEMENT; row++, i++) {
                many.setBytes(2 * row + 1, sorted.key(i));
                many.setBytes(2 * row + 2, sorted.value(i));
              }
              many.executeUpdate();
            }
          });
      store.putAll(sorted, whole, sorted.count());
    }
  }

  @Override
  public StoreReader reader() {
    return new Reader();
  }

  @Override
  public void put(byte[] key, byte[] value) {
    run(
        () -> {
          put.setBytes(1, key);
          put.setBytes(2, value);
          put.executeUpdate();
        });
  }

  /** SQLite has no call that syncs, so from here on each commit does. */
  @Override
  public void putAndSync(byte[] key, byte[] value) {
    if (!syncsCommits) {
      execute(connection, "PRAGMA synchronous = FULL");
      syncsCommits = true;
    }
    put(key, value);
  }

  @Override
  public void putAll(Entries entries, int from, int to) {
    inTransaction(
        () -> {
          for (int i = from; i < to; i++) {
            put(entries.key(i), entries.value(i));
          }
        });
  }

  private void inTransaction(Action work) {
    run(
        () -> {
          connection.setAutoCommit(false);
          work.run();
          connection.setAutoCommit(true);
        });
  }

  /** The last connection to close copies the log into the file. */
  @Override
  public void close() {
    run(connection::close);
    try (FileChannel channel = FileChannel.open(file, WRITE)) {
      channel.force(false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private interface Call<T extends @Nullable Object> {
    T get() throws SQLException;
  }

  private interface Action {
    void run() throws SQLException;
  }

  private static <T extends @Nullable Object> T call(Call<T> call) {
    try {
      return call.get();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void run(Action action) {
    try {
      action.run();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static PreparedStatement prepare(Connection connection, String sql) {
    return call(() -> connection.prepareStatement(sql));
  }

  private static void execute(Connection connection, String... statements) {
    for (String sql : statements) {
      try (Statement statement = connection.createStatement()) {
        statement.execute(sql);
      } catch (SQLException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private final class Reader implements StoreReader {
    private final Connection own = connect();
    private final PreparedStatement find = prepare(own, "SELECT v FROM entries WHERE k = ?");
    private final PreparedStatement scan =
        prepare(own, "SELECT k, v FROM entries WHERE k >= ? ORDER BY k");
    private @Nullable ResultSet cursor;
    private boolean keepsView = true;

    Reader() {
      run(() -> own.setAutoCommit(false));
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
      try {
        find.setBytes(1, key);
        try (ResultSet found = find.executeQuery()) {
          return found.next() ? found.getBytes(1) : null;
        }
      } catch (SQLException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public boolean seek(byte[] key) {
      run(() -> scan.setBytes(1, key));
      cursor = call(scan::executeQuery);
      return next();
    }

    @Override
    public boolean next() {
      return call(requireNonNull(cursor)::next);
    }

    @Override
    public byte[] key() {
      return call(() -> requireNonNull(cursor).getBytes(1));
    }

    @Override
    public byte[] value() {
      return call(() -> requireNonNull(cursor).getBytes(2));
    }

    /**
     * From now on each read is a transaction. The map goes too, since SQLite would make it anew
     * after each of another connection's commits.
     */
    @Override
    public void releaseView() {
      if (cursor != null) {
        run(cursor::close);
        cursor = null;
      }
      if (keepsView) {
        run(() -> own.setAutoCommit(true));
        execute(own, "PRAGMA mmap_size = 0");
        keepsView = false;
      }
    }

    @Override
    public void close() {
      run(own::close);
    }
  }
}
