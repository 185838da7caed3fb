package io.github.isam4j.kafka;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.GlobalProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.GlobalStateManagerImpl;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorContextImpl;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Before release 4.3, Kafka Streams keeps the changelog offsets in a file, and takes them to hold
 * for whichever store has the name. So a store notes them at each flush, and on opening turns
 * Kafka's back wherever they are ahead of its own.
 */
final class LegacyOffsets {
  private LegacyOffsets() {}

  static Path file(StateStoreContext context) {
    return context.stateDir().toPath().resolve(".checkpoint");
  }

  /** How far Kafka Streams has got in the store's changelog, counted as its file counts. */
  static Map<TopicPartition, Long> reached(StateStoreContext context, StoreOwner owner) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    if (context instanceof GlobalProcessorContextImpl global) {
      offsets.putAll(loadedBy(global));
    } else if (context instanceof ProcessorContextImpl task) {
      task.stateManager()
          .changelogOffsets()
          .forEach(
              (log, next) ->
                  offsets.put(log, next > 0 ? next - 1 : OffsetCheckpoint.OFFSET_UNKNOWN));
    }
    offsets.keySet().removeIf(log -> !log.topic().equals(owner.changelog()));
    return offsets;
  }

  /**
   * Changes only the offsets of this store's changelog. Must come before the store is registered.
   *
   * @param uncommitted whether the store has writes that exactly-once must not keep. Kafka Streams
   *     wipes a task that has no offset for such a store.
   */
  static void rewind(
      StateStoreContext context,
      StoreOwner owner,
      Map<TopicPartition, Long> own,
      boolean uncommitted) {
    String topic =
        context instanceof InternalProcessorContext
            ? owner.changelog()
            : owner.application() + "-" + owner.name() + "-changelog";
    if (context instanceof GlobalProcessorContextImpl global) {
      Map<TopicPartition, Long> loaded = loadedBy(global);
      loaded.keySet().removeIf(log -> log.topic().equals(topic) && !own.containsKey(log));
      own.forEach(
          (log, offset) -> loaded.computeIfPresent(log, (key, kept) -> Math.min(kept, offset)));
    } else if (topic != null) {
      var log = new TopicPartition(topic, owner.partition());
      rewindFile(
          file(context),
          log,
          uncommitted ? null : own.getOrDefault(log, OffsetCheckpoint.OFFSET_UNKNOWN));
    }
  }

  private static void rewindFile(Path path, TopicPartition log, @Nullable Long own) {
    var file = new OffsetCheckpoint(path.toFile());
    try {
      Map<TopicPartition, Long> offsets = new HashMap<>(file.read());
      Long kept = offsets.get(log);
      if (kept != null && (own == null || own < kept)) {
        LoggerFactory.getLogger(LegacyOffsets.class)
            .info(
                "Not resuming {} at offset {} of {}, which the store does not vouch for",
                log,
                kept,
                path);
        offsets.compute(log, (key, old) -> own);
        file.write(offsets);
      }
    } catch (IOException e) {
      throw new ProcessorStateException("Cannot check the offsets in " + path, e);
    }
  }

  /**
   * Kafka Streams reads the global stores' file before it opens them, and keeps its copy private.
   */
  @SuppressWarnings("unchecked")
  private static Map<TopicPartition, Long> loadedBy(GlobalProcessorContextImpl context) {
    try {
      Object manager = read(GlobalProcessorContextImpl.class, "stateManager", context);
      return (Map<TopicPartition, Long>)
          read(GlobalStateManagerImpl.class, "checkpointFileCache", manager);
    } catch (ReflectiveOperationException e) {
      throw new ProcessorStateException("Cannot check the offsets in " + file(context), e);
    }
  }

  private static Object read(Class<?> type, String name, Object instance)
      throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(instance);
  }
}
