package io.github.isam4j.kafka;

import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/**
 * What the RocksDB store of the same name has left in the task's directory. For a store without a
 * changelog, those files are the only copy of its entries. Kafka's own store reads them.
 */
final class RocksDbFiles {
  private final StoreSpec spec;
  private final ValueFormat format;
  private final Consumer<Write> target;
  private long streamTime = -1;

  private RocksDbFiles(StoreSpec spec, ValueFormat format, Consumer<Write> target) {
    this.spec = spec;
    this.format = format;
    this.target = target;
  }

  private static File directory(StoreSpec spec, StateStoreContext context) {
    File task = context.stateDir();
    return new File(spec.layout() == null ? new File(task, "rocksdb") : task, spec.name());
  }

  /** A key-value store is one database, and the others have one for each time segment. */
  static boolean exist(StoreSpec spec, StateStoreContext context) {
    String start = spec.layout() == null ? "CURRENT" : spec.name() + ".";
    String[] found = directory(spec, context).list((parent, name) -> name.startsWith(start));
    return found != null && found.length > 0;
  }

  /** Hands over every entry as the new store keeps it, and returns the checkpoint for them. */
  static Checkpoint copy(StoreSpec spec, StateStoreContext context, Consumer<Write> target) {
    try {
      StateStore source = spec.rocksDb().get();
      source.init(withoutRegistering(context), source);
      try {
        var files = new RocksDbFiles(spec, ValueFormat.of(source), target);
        files.read(source);
        return Checkpoint.empty(spec)
            .committed(Map.of(), source.getPosition())
            .at(files.streamTime);
      } finally {
        source.close();
      }
    } catch (LinkageError e) {
      throw new ProcessorStateException(
          ("Store %s has no changelog, and its entries are in RocksDB's files in %s. Start once with"
                  + " rocksdbjni on the class path to copy them, or delete that directory to start empty.")
              .formatted(spec.name(), directory(spec, context)),
          e);
    }
  }

  @SuppressWarnings("unchecked") // Every supplier's store holds bytes.
  private void read(StateStore source) {
    if (spec.layout() == null) {
      drain(((KeyValueStore<Bytes, byte[]>) source).all(), Bytes::get);
    } else if (source instanceof WindowStore) {
      boolean duplicates = ((WindowBytesStoreSupplier) spec.rocksDb()).retainDuplicates();
      var sequence = new AtomicInteger();
      drain(
          ((WindowStore<Bytes, byte[]>) source).all(),
          key ->
              TimeLayout.windowKey(
                  key.key(), key.window().start(), duplicates ? sequence.incrementAndGet() : 0));
    } else {
      drain(
          ((SessionStore<Bytes, byte[]>) source).fetch(null, null),
          key -> TimeLayout.sessionKey(key.key(), key.window().start(), key.window().end()));
    }
  }

  private <K> void drain(KeyValueIterator<K, byte[]> entries, Function<K, byte[]> loggedKey) {
    try (entries) {
      while (entries.hasNext()) {
        KeyValue<K, byte[]> entry = entries.next();
        byte[] key = loggedKey.apply(entry.key);
        streamTime = Math.max(streamTime, spec.timeOf(key));
        spec.writes(key, spec.upgrade(entry.value, format)).forEach(target);
      }
    }
  }

  /** The name must stay free for the new store to register. */
  private static StateStoreContext withoutRegistering(StateStoreContext context) {
    return (StateStoreContext)
        Proxy.newProxyInstance(
            InternalProcessorContext.class.getClassLoader(),
            new Class<?>[] {InternalProcessorContext.class},
            (proxy, method, arguments) -> {
              try {
                return method.getName().equals("register")
                    ? null
                    : method.invoke(context, arguments);
              } catch (InvocationTargetException e) {
                throw Objects.requireNonNullElse(e.getCause(), e);
              }
            });
  }
}
