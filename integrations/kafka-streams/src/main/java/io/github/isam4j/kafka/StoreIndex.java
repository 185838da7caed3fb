package io.github.isam4j.kafka;

import io.github.isam4j.Cursor;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.Range;
import io.github.isam4j.error.IsamException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.jspecify.annotations.Nullable;

/**
 * A store's index: its entries, under keys of any length, with their {@link Checkpoint} and their
 * {@link StoreOwner}. Guarded by the store, except that iterators call {@link #requireOpen} and
 * {@link #failure} from any thread.
 */
final class StoreIndex {
  private static final int MAX_VALUE_BYTES = 64 << 20;

  /** Well under a transaction's limit, whatever each record and each long key's links add. */
  private static final long MAX_TRANSACTION_BYTES = 128L << 20;

  private static final long PART_BYTES = 512 << 10;

  private final String name;
  private final IsamIndex<byte[], byte[]> index;

  /** The last one written, which need not be written again. */
  private @Nullable Checkpoint written;

  /** While false, reads and writes spare themselves the look at {@link LongKeys}. */
  private volatile boolean mayHaveLongKeys;

  private @Nullable LoadThread loading;

  /** How many links the long keys have, or -1 if they must be counted again. */
  private long links = -1;

  private volatile boolean open = true;

  StoreIndex(String name, IsamIndex<byte[], byte[]> index) {
    this.name = name;
    this.index = index;
    try (var longKeys = index.scan(LongKeys.ALL)) {
      mayHaveLongKeys = longKeys.next();
    }
  }

  /** Refuses now what the index would refuse later, when the write is part of a batch. */
  void requireStorable(Write write) {
    if (write.value != null && write.value.length > MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          "Store %s takes values of up to %d bytes, not %d."
              .formatted(name, MAX_VALUE_BYTES, write.value.length));
    }
  }

  /** Which keys are long depends on the page size, so a key may lie in either form. */
  byte @Nullable [] get(Bytes storedKey) {
    byte[] key = storedKey.get();
    try {
      byte[] value = index.get(key);
      return value == null && mayBeLong(key) ? index.get(LongKeys.valueKey(key)) : value;
    } catch (IsamException e) {
      throw failure("read", e);
    }
  }

  private boolean mayBeLong(byte[] key) {
    return mayHaveLongKeys && key.length > LongKeys.SHORT_BYTES;
  }

  /** Hands over the index's writes for one write of the store, and removes the key's other form. */
  private void hand(Write write, BiConsumer<byte[], byte @Nullable []> target) {
    byte[] key = write.key.get();
    boolean fits = key.length <= LongKeys.SHORT_BYTES || key.length <= index.maxKeyBytes();
    target.accept(key, fits ? write.value : null);
    if (!fits) {
      mayHaveLongKeys = true;
    }
    if (mayBeLong(key)) {
      LongKeys.write(key, fits ? null : write.value, target);
      links = -1;
    }
  }

  /** The entries as they are now. Reading them may throw {@link IsamException}. */
  Entries scan(StoredKeys.Span span) {
    try {
      var entries = new CursorEntries(index.scan(span.range()));
      return mayHaveLongKeys
          ? new Entries.Merge(new LongKeys.Scan(index.snapshot(), span), entries, span.reversed())
          : entries;
    } catch (IsamException e) {
      throw failure("read", e);
    }
  }

  /** How many records the index has, which is a measure of what a load must rewrite. */
  long records() {
    return index.size();
  }

  /** How many entries there would be after these writes, which have different keys. */
  long sizeAfter(Iterator<Write> writes) {
    awaitLoad();
    try {
      if (links < 0) {
        links = mayHaveLongKeys ? LongKeys.countLinks(index) : 0;
      }
      long size = index.size() - links - 2; // The checkpoint and the owner are no entries.
      while (writes.hasNext()) {
        Write write = writes.next();
        size += (write.value == null ? 0 : 1) - (get(write.key) == null ? 0 : 1);
      }
      return size;
    } catch (IsamException e) {
      throw failure("read", e);
    }
  }

  /** Applies the writes, in order, and the checkpoint, all or nothing. */
  void apply(Collection<Write> writes, Checkpoint next) {
    apply(writes.iterator(), writes.stream().mapToLong(Write::heapBytes).sum(), next);
  }

  /** Likewise, for writes that take no more than so much heap, their overhead included. */
  void apply(Iterator<Write> writes, long heapBytes, Checkpoint next) {
    awaitLoad();
    if (heapBytes > MAX_TRANSACTION_BYTES) {
      startLoad(writes, next, () -> {});
      awaitLoad();
      return;
    }
    try {
      if (writes.hasNext() || !next.equals(written)) {
        transact(writes, next);
      }
    } catch (IsamException e) {
      throw failure("write to", e);
    }
  }

  /**
   * Applies the writes in several transactions if they are many, since a transaction copies its
   * writes. The last transaction has the checkpoint {@code next}, and the others {@code dirty}.
   */
  void applyInParts(Iterator<Write> writes, Checkpoint dirty, Checkpoint next) {
    List<Write> part = new ArrayList<>();
    long partBytes = 0;
    while (writes.hasNext()) {
      Write write = writes.next();
      // An entry by time follows its twin by key, and a crash must not leave just one of them.
      if (partBytes > PART_BYTES
          && (next.layout() == null || TimeLayout.isByKey(write.key.get()))) {
        apply(part.iterator(), partBytes, dirty);
        part.clear();
        partBytes = 0;
      }
      part.add(write);
      partBytes += write.heapBytes();
    }
    apply(part.iterator(), partBytes, next);
  }

  /**
   * Starts to apply the writes and the checkpoint by a bulk load, all or nothing. Until {@link
   * #awaitLoad} has returned, lookups and scans may miss them. Everything else here waits by
   * itself.
   */
  void startLoad(Iterator<Write> writes, Checkpoint next, Runnable atEnd) {
    loading =
        new LoadThread(
            () -> {
              try (var load = new Load()) {
                writes.forEachRemaining(load::add);
                load.commit(next);
              } finally {
                atEnd.run();
              }
            });
  }

  /** Once a load has failed, this always throws, so no later commit can count the lost writes. */
  void awaitLoad() {
    Throwable failure = loading == null ? null : loading.awaitFailure();
    if (failure != null) {
      throw failure("write to", failure);
    }
    loading = null;
  }

  private void transact(Iterator<Write> writes, Checkpoint next) {
    try (var transaction = index.begin()) {
      var target = target(transaction::put, transaction::delete);
      writes.forEachRemaining(write -> hand(write, target));
      if (!next.equals(written)) {
        transaction.put(StoredKeys.CHECKPOINT, next.encode());
      }
      transaction.commit();
    }
    written = next;
  }

  private static BiConsumer<byte[], byte @Nullable []> target(
      BiConsumer<byte[], byte[]> put, Consumer<byte[]> delete) {
    return (key, value) -> {
      if (value == null) {
        delete.accept(key);
      } else {
        put.accept(key, value);
      }
    };
  }

  /** Deletes the entries whose stored keys are lower than a bound of up to 10 bytes. */
  void deleteBelow(byte[] bound) {
    awaitLoad();
    try {
      if (mayHaveLongKeys) {
        links = -1;
        LongKeys.below(bound).forEach(index::deleteRange);
      }
      index.deleteRange(Range.closedOpen(StoredKeys.ALL.low().get(), bound));
    } catch (IsamException e) {
      throw failure("write to", e);
    }
  }

  void sync() {
    awaitLoad();
    try {
      index.sync();
    } catch (IsamException e) {
      throw failure("sync", e);
    }
  }

  IndexStats stats() {
    return index.stats();
  }

  boolean isOpen() {
    return open;
  }

  void requireOpen() {
    if (!open) {
      throw closed(name);
    }
  }

  static InvalidStateStoreException closed(String name) {
    return new InvalidStateStoreException("Store " + name + " is currently closed");
  }

  ProcessorStateException failure(String action, Throwable cause) {
    return new ProcessorStateException(
        "Cannot " + action + " store " + name + ": " + cause.getMessage(), cause);
  }

  void close() {
    open = false;
    try (index) {
      awaitLoad();
    } catch (IsamException e) {
      throw failure("close", e);
    }
  }

  /** A bulk load of the store's writes. It throws {@link IsamException} as a loader does. */
  final class Load implements AutoCloseable {
    private final Loader<byte[], byte[]> loader = index.loader();
    private final BiConsumer<byte[], byte @Nullable []> target =
        target(loader::add, loader::delete);

    void add(Write write) {
      hand(write, target);
    }

    /** Commits the writes and the checkpoint, all or nothing. */
    void commit(Checkpoint next) {
      if (!next.equals(written)) { // The checkpoint has the load rewrite the first segment too.
        loader.add(StoredKeys.CHECKPOINT, next.encode());
      }
      loader.commit();
      written = next;
      links = -1;
    }

    @Override
    public void close() {
      loader.close();
    }
  }

  private static final class CursorEntries implements Entries {
    private final Cursor<byte[], byte[]> cursor;
    private boolean ended;

    CursorEntries(Cursor<byte[], byte[]> cursor) {
      this.cursor = cursor;
    }

    @Override
    public @Nullable Write next() {
      ended = ended || !cursor.next();
      return ended ? null : new Write(Bytes.wrap(cursor.key()), cursor.value());
    }

    @Override
    public void close() {
      cursor.close();
    }
  }
}
