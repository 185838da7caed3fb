package io.github.isam4j.kafka;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IsamException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A store's index: its entries and their {@link Checkpoint}. Guarded by the store, except that
 * iterators call {@link #requireOpen} and {@link #failure} from any thread.
 */
final class StoreIndex {
  private static final int MAX_VALUE_BYTES = 64 << 20;

  /** Well under a transaction's limit, whatever each record adds. */
  private static final long MAX_TRANSACTION_BYTES = 128L << 20;

  private static final int RECORD_OVERHEAD_BYTES = 32;

  private final String name;
  private final IsamIndex<byte[], byte[]> index;
  private Checkpoint checkpoint;
  private volatile boolean open = true;

  private StoreIndex(String name, IsamIndex<byte[], byte[]> index, Checkpoint checkpoint) {
    this.name = name;
    this.index = index;
    this.checkpoint = checkpoint;
  }

  /** Opens or creates the index. Under exactly-once, one with uncommitted writes starts afresh. */
  static StoreIndex open(
      StoreOwner owner, Path directory, ValueFormat format, StoreSettings settings) {
    String name = owner.name();
    try {
      var index = IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, settings.options());
      try {
        return new StoreIndex(name, index, prepare(index, owner, directory, format, settings));
      } catch (RuntimeException | Error e) {
        try (index) {
          throw e;
        }
      }
    } catch (IsamException e) {
      throw new ProcessorStateException("Cannot open store " + name + ": " + e.getMessage(), e);
    }
  }

  private static Checkpoint prepare(
      IsamIndex<byte[], byte[]> index,
      StoreOwner owner,
      Path directory,
      ValueFormat format,
      StoreSettings settings) {
    byte[] stored = index.get(StoredKeys.CHECKPOINT);
    if (stored == null) {
      if (index.first() != null) {
        throw new IncompatibleIndexException(
            "Expected a state store in " + directory + ", found another index. Move it away.");
      }
      return start(index, owner, format);
    }
    Checkpoint found = Checkpoint.decode(stored, directory);
    boolean discards = found.dirty() && settings.exactlyOnce();
    byte[] recorded = index.get(StoredKeys.OWNER);
    if (recorded == null) {
      owner.requireAdoptable(
          found.offsets().keySet(), discards || found.format() != format, directory);
    } else {
      owner.requireSame(recorded, directory);
    }
    if (found.format().code > format.code) {
      throw new IncompatibleIndexException(
          ("Expected %s in %s, found %s. Open it as it was written, or delete the directory to"
                  + " rebuild the store from its changelog.")
              .formatted(format.description, directory, found.format().description));
    }
    if (recorded == null) {
      index.put(StoredKeys.OWNER, owner.encode());
    }
    if (discards) {
      LoggerFactory.getLogger(StoreIndex.class)
          .warn("Discarding {}, which holds writes that may never have been committed", directory);
      // The entries go first: until the checkpoint is replaced, a crash leaves the store dirty.
      index.deleteRange(StoredKeys.ALL.range());
      return start(index, owner, format);
    }
    return found.format() == format ? found : upgrade(index, found, format);
  }

  private static Checkpoint start(
      IsamIndex<byte[], byte[]> index, StoreOwner owner, ValueFormat format) {
    Checkpoint empty = Checkpoint.empty(format);
    try (var transaction = index.begin()) {
      transaction.put(StoredKeys.CHECKPOINT, empty.encode());
      transaction.put(StoredKeys.OWNER, owner.encode());
      transaction.commit();
    }
    return empty;
  }

  /**
   * One load rewrites every value and the checkpoint, so a crash leaves one format or the other.
   */
  private static Checkpoint upgrade(
      IsamIndex<byte[], byte[]> index, Checkpoint old, ValueFormat format) {
    Checkpoint upgraded = old.withFormat(format);
    try (var loader = index.loader()) {
      try (var entries = index.scan(StoredKeys.ALL.range())) {
        while (entries.next()) {
          loader.add(entries.key(), format.upgrade(entries.value(), old.format()));
        }
      }
      loader.add(StoredKeys.CHECKPOINT, upgraded.encode());
      loader.commit();
    }
    return upgraded;
  }

  Checkpoint checkpoint() {
    return checkpoint;
  }

  /**
   * Refuses now what the index would refuse later, when the write is part of a batch.
   *
   * @return false for the delete of a key that is too long and absent, which needs no write
   */
  boolean admits(Write write) {
    if (write.key.get().length > index.maxKeyBytes()) {
      if (write.value == null) {
        return get(write.key) != null; // It may be there from a time of larger pages.
      }
      throw new IllegalArgumentException(
          "Store %s takes keys of up to %d bytes, not %d. Raise %s to allow longer keys."
              .formatted(
                  name,
                  index.maxKeyBytes() - StoredKeys.TAG_BYTES,
                  write.key.get().length - StoredKeys.TAG_BYTES,
                  IsamStores.PAGE_SIZE_CONFIG));
    }
    if (write.value != null && write.value.length > MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          "Store %s takes values of up to %d bytes, not %d."
              .formatted(name, MAX_VALUE_BYTES, write.value.length));
    }
    return true;
  }

  byte @Nullable [] get(Bytes storedKey) {
    try {
      return index.get(storedKey.get());
    } catch (IsamException e) {
      throw failure("read", e);
    }
  }

  Cursor<byte[], byte[]> scan(StoredKeys.Span span) {
    try {
      return index.scan(span.range());
    } catch (IsamException e) {
      throw failure("read", e);
    }
  }

  /** How many entries there would be after these writes, which have different keys. */
  long sizeAfter(Collection<Write> writes) {
    try {
      long size = index.size() - 2; // The checkpoint and the owner are no entries.
      for (Write write : writes) {
        size += (write.value == null ? 0 : 1) - (index.containsKey(write.key.get()) ? 1 : 0);
      }
      return size;
    } catch (IsamException e) {
      throw failure("read", e);
    }
  }

  /** Applies the writes, in order, and the checkpoint, all or nothing. */
  void apply(Collection<Write> writes, Checkpoint next) {
    List<Write> batch = new ArrayList<>(writes);
    if (!next.equals(checkpoint)) {
      batch.add(new Write(Bytes.wrap(StoredKeys.CHECKPOINT), next.encode()));
    }
    long bytes = 0;
    for (Write write : batch) {
      bytes += write.sizeBytes() + RECORD_OVERHEAD_BYTES;
    }
    try {
      if (bytes > MAX_TRANSACTION_BYTES) {
        try (var loader = index.loader()) {
          Write.hand(batch, loader::add, loader::delete);
          loader.commit();
        }
      } else if (bytes > 0) {
        try (var transaction = index.begin()) {
          Write.hand(batch, transaction::put, transaction::delete);
          transaction.commit();
        }
      }
    } catch (IsamException e) {
      throw failure("write to", e);
    }
    checkpoint = next;
  }

  Loader<byte[], byte[]> loader() {
    return index.loader();
  }

  /** Commits a load and the checkpoint, all or nothing. */
  void commit(Loader<byte[], byte[]> loader, Checkpoint next) {
    loader.add(StoredKeys.CHECKPOINT, next.encode());
    loader.commit();
    checkpoint = next;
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
    try {
      index.close();
    } catch (IsamException e) {
      throw failure("close", e);
    }
  }
}
