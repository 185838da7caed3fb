package io.github.isam4j.kafka;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IsamException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens a store's index, and makes what it finds there fit for use, or refuses it unchanged. */
final class StoreOpener {
  private static final Logger LOG = LoggerFactory.getLogger(StoreOpener.class);

  private final StoreSpec spec;
  private final StoreOwner owner;
  private final StateStoreContext context;
  private final Path directory;
  private final IsamIndex<byte[], byte[]> raw;
  private final StoreIndex index;

  record Opened(StoreIndex index, Checkpoint checkpoint) {}

  private StoreOpener(
      StoreSpec spec,
      StoreOwner owner,
      StateStoreContext context,
      Path directory,
      IsamIndex<byte[], byte[]> raw) {
    this.spec = spec;
    this.owner = owner;
    this.context = context;
    this.directory = directory;
    this.raw = raw;
    this.index = new StoreIndex(spec.name(), raw);
  }

  static Opened open(
      StoreSpec spec, StoreOwner owner, StateStoreContext context, StoreSettings settings) {
    Path directory = spec.directoryIn(context.stateDir().toPath());
    try {
      var raw = IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, settings.options());
      try {
        var opener = new StoreOpener(spec, owner, context, directory, raw);
        return new Opened(opener.index, opener.prepare(settings.exactlyOnce()));
      } catch (RuntimeException | Error e) {
        try (raw) {
          throw e;
        }
      }
    } catch (IsamException e) {
      throw new ProcessorStateException(
          "Cannot open store " + spec.name() + ": " + e.getMessage(), e);
    }
  }

  private Checkpoint prepare(boolean exactlyOnce) {
    byte[] stored = raw.get(StoredKeys.CHECKPOINT);
    if (stored == null) {
      return create();
    }
    Checkpoint found = Checkpoint.decode(stored, directory);
    // An earlier Kafka would go on from its own offsets, so there it is Kafka that wipes the store.
    boolean discards = found.dirty() && exactlyOnce && KafkaRelease.SINCE_4_3;
    boolean converts = !found.equals(found.convertedTo(spec));
    byte[] recorded = raw.get(StoredKeys.OWNER);
    if (recorded == null) {
      owner.requireAdoptable(found.offsets().keySet(), discards || converts, directory);
    } else {
      owner.requireSame(recorded, directory);
    }
    requireConvertible(found);
    if (recorded == null) {
      raw.put(StoredKeys.OWNER, owner.encode());
    }
    if (discards) {
      LOG.warn("Discarding {}, which holds writes that may never have been committed", directory);
      // The entries go first: until the checkpoint is replaced, a crash leaves the store dirty.
      index.deleteBelow(StoredKeys.ALL.high().get());
      index.apply(List.of(), Checkpoint.empty(spec));
      return Checkpoint.empty(spec);
    }
    Checkpoint current = converts ? convert(found) : found;
    if (!KafkaRelease.SINCE_4_3) {
      LegacyOffsets.rewind(context, owner, current.offsets(), found.dirty() && exactlyOnce);
    }
    return current;
  }

  private Checkpoint create() {
    if (raw.first() != null) {
      throw new IncompatibleIndexException(
          "Expected a state store in " + directory + ", found another index. Move it away.");
    }
    if (!KafkaRelease.SINCE_4_3) {
      LegacyOffsets.rewind(context, owner, Map.of(), false);
    }
    var claim = new Write(Bytes.wrap(StoredKeys.OWNER), owner.encode());
    boolean unlogged = context instanceof InternalProcessorContext && owner.changelog() == null;
    if (!unlogged || !RocksDbFiles.exist(spec, context)) {
      index.apply(List.of(claim), Checkpoint.empty(spec));
      return Checkpoint.empty(spec);
    }
    // One load brings the entries and the checkpoint, so after a crash the copy starts again.
    try (var load = index.new Load()) {
      load.add(claim);
      Checkpoint copied = RocksDbFiles.copy(spec, context, load::add);
      load.commit(copied);
      LOG.info(
          "Copied store {}, which has no changelog, from RocksDB to {}", spec.name(), directory);
      return copied;
    }
  }

  private void requireConvertible(Checkpoint found) {
    TimeLayout.Kind kind = found.layout() == null ? null : found.layout().kind();
    if (kind != spec.kind()) {
      throw incompatible(describe(spec.kind()), describe(kind));
    }
    if (found.format().code > spec.format().code) {
      throw incompatible(spec.format().description, found.format().description);
    }
  }

  private static String describe(TimeLayout.@Nullable Kind kind) {
    return kind == null ? "keys and values" : kind.name().toLowerCase(Locale.ROOT);
  }

  private IncompatibleIndexException incompatible(String expected, String found) {
    return new IncompatibleIndexException(
        ("Expected %s in %s, found %s. Open it as it was written, or delete the directory to"
                + " rebuild the store from its changelog.")
            .formatted(expected, directory, found));
  }

  /**
   * Gives the entries a later value format, or the layout of a changed retention or emit strategy.
   * One load rewrites them and the checkpoint, so a crash leaves the old form or the new.
   */
  private Checkpoint convert(Checkpoint old) {
    Checkpoint converted = old.convertedTo(spec);
    try (var load = index.new Load()) {
      if (!Objects.equals(old.layout(), spec.layout())) {
        forEachEntry((key, value) -> load.add(new Write(Bytes.wrap(key), null)));
      }
      forEachEntry(
          (key, value) -> {
            if (old.layout() == null || TimeLayout.isByKey(key)) {
              byte[] logged =
                  old.layout() == null
                      ? StoredKeys.untagged(key).get()
                      : old.layout().loggedKeyOf(key);
              spec.writes(logged, spec.upgrade(value, old.format())).forEach(load::add);
            }
          });
      load.commit(converted);
    }
    return converted;
  }

  private void forEachEntry(BiConsumer<byte[], byte[]> action) {
    try (Entries entries = index.scan(StoredKeys.ALL)) {
      for (Write entry = entries.next(); entry != null; entry = entries.next()) {
        action.accept(entry.key.get(), Objects.requireNonNull(entry.value));
      }
    }
  }
}
