package io.github.isam4j.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.error.IncompatibleIndexException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * Whose entries an index holds. The index records its owner, so that a store never empties,
 * rewrites or adds to another store that was moved or linked to its path.
 *
 * @param partition that of the task, or -1 for a global store
 * @param changelog its topic; null if the store has none, or if the context does not tell
 */
record StoreOwner(String application, String name, int partition, @Nullable String changelog) {
  static StoreOwner of(String name, StateStoreContext context) {
    return new StoreOwner(
        context.applicationId(),
        name,
        context.taskId().partition(),
        context instanceof InternalProcessorContext<?, ?> task ? task.changelogFor(name) : null);
  }

  boolean isGlobal() {
    return partition < 0;
  }

  /** Leaves out the task's number and the changelog, which a change of topology may alter. */
  byte[] encode() {
    return (application + "/" + name + "/" + partition).getBytes(UTF_8);
  }

  /** Refuses an index that records another owner. */
  void requireSame(byte[] recorded, Path directory) {
    if (!Arrays.equals(recorded, encode())) {
      throw foreign(new String(recorded, UTF_8), directory);
    }
  }

  /**
   * Release 1.0.0 recorded no owner, so only the offsets can show that an index is another store's.
   * An index that is about to be emptied or rewritten must also match in the changelog's topic.
   */
  void requireAdoptable(Set<TopicPartition> logged, boolean destructive, Path directory) {
    boolean anyTopic = !destructive || changelog == null;
    if (!logged.isEmpty()
        && logged.stream()
            .filter(log -> isGlobal() || log.partition() == partition)
            .noneMatch(log -> anyTopic || log.topic().equals(changelog))) {
      throw foreign("the store of " + logged, directory);
    }
  }

  private IncompatibleIndexException foreign(String found, Path directory) {
    return new IncompatibleIndexException(
        ("Expected %s (application/store/partition) in %s, found %s. Move that directory away, and"
                + " the store is rebuilt from its changelog.")
            .formatted(new String(encode(), UTF_8), directory, found));
  }
}
