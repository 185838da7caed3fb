package io.github.isam4j.kafka;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.ChangelogRecordDeserializationHelper;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.internals.StoreQueryUtils;
import org.jspecify.annotations.Nullable;

/**
 * A store from {@code init} to {@code close}: decides when staged writes reach the index. Guarded
 * by its {@link IsamStore}.
 *
 * <p>A commit applies them together with the changelog offsets. A transactional store applies them
 * at no other time, so its index is always as of a commit. Any other store also <em>spills</em>
 * them when they fill their budget and before a scan, and marks the index dirty in the same step.
 */
final class OpenStore {
  /** Enough writes to share the cost of a system call, few enough to stay in the CPU's cache. */
  static final long SPILL_BYTES = 256 * 1024;

  final StateStoreContext context;
  private final StoreSettings settings;
  private final StoreIndex index;
  private final StagedWrites staged = new StagedWrites();
  private final RestoreBacklog backlog;
  private final Path legacyCheckpointFile;

  /** Of all writes, staged ones too. */
  private final Position position;

  /** Of what was committed or restored. */
  private final Position committedPosition;

  private boolean changedSinceCommit;

  OpenStore(String name, ValueFormat format, StateStoreContext context) {
    Path taskDirectory = context.stateDir().toPath();
    this.context = context;
    this.settings = StoreSettings.of(context.appConfigs());
    this.legacyCheckpointFile = taskDirectory.resolve(".checkpoint");
    this.index =
        StoreIndex.open(
            StoreOwner.of(name, context), taskDirectory.resolve(name), format, settings);
    this.backlog = new RestoreBacklog(index);
    this.position = index.checkpoint().position().copy();
    this.committedPosition = position.copy();
  }

  private boolean hidesStaged(IsolationLevel level) {
    return settings.transactional() && level == IsolationLevel.READ_COMMITTED;
  }

  byte @Nullable [] get(Bytes storedKey, IsolationLevel level) {
    backlog.settle();
    Write write = hidesStaged(level) ? null : staged.get(storedKey);
    return write != null ? write.copyOfValue() : index.get(storedKey);
  }

  StoreIterator scan(StoredKeys.Span span, IsolationLevel level) {
    backlog.settle();
    spill();
    return new StoreIterator(index, span, hidesStaged(level) ? List.of() : staged.within(span));
  }

  long size(IsolationLevel level) {
    backlog.settle();
    return index.sizeAfter(hidesStaged(level) ? List.of() : staged.all());
  }

  Position position(IsolationLevel level) {
    return hidesStaged(level) ? committedPosition : position;
  }

  long uncommittedBytes() {
    return settings.transactional() ? staged.heapBytes() : 0;
  }

  /** Takes all of the writes, or throws and takes none. */
  void write(List<Write> writes) {
    backlog.settle();
    List<Write> accepted = accept(writes);
    if (staged.heapBytes() >= SPILL_BYTES) {
      spill();
    }
    accepted.forEach(staged::add);
    changedSinceCommit = true;
    StoreQueryUtils.updatePosition(position, context);
  }

  private List<Write> accept(List<Write> writes) {
    List<Write> accepted = new ArrayList<>(writes.size());
    for (Write write : writes) {
      if (index.admits(write)) {
        accepted.add(write);
      }
    }
    return accepted;
  }

  /** Changelog records are committed, and may be replayed, so they leave the index clean. */
  void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    List<Write> writes = new ArrayList<>(records.size());
    Position reached = Position.emptyPosition();
    for (var record : records) {
      writes.add(new Write(StoredKeys.of(record.key()), record.value()));
      ChangelogRecordDeserializationHelper.applyChecksAndUpdatePosition(
          record, settings.restoresPosition(), reached);
    }
    spill();
    backlog.add(accept(writes));
    changedSinceCommit = true;
    position.merge(reached);
    committedPosition.merge(reached);
  }

  void commit(Map<TopicPartition, Long> offsets) {
    if (isInherited(offsets)) {
      return;
    }
    Checkpoint next = index.checkpoint().committed(offsets, position);
    backlog.settle(staged.all().isEmpty() ? next : index.checkpoint());
    applyStaged(next);
    changedSinceCommit = false;
    committedPosition.merge(position);
  }

  /**
   * Right after {@code init}, Kafka Streams commits the offsets in a checkpoint file to whichever
   * store now has the name. They may count records that only another store has, or that this one
   * dropped on closing, so the store keeps its own offsets and replays from there.
   */
  private boolean isInherited(Map<TopicPartition, Long> offsets) {
    return !offsets.isEmpty() && !changedSinceCommit && Files.exists(legacyCheckpointFile);
  }

  @Nullable Long committedOffset(TopicPartition partition) {
    return index.checkpoint().offsets().get(partition);
  }

  private void spill() {
    if (!settings.transactional() && !staged.all().isEmpty()) {
      applyStaged(index.checkpoint().dirtied());
    }
  }

  private void applyStaged(Checkpoint checkpoint) {
    index.apply(staged.all(), checkpoint);
    staged.clear();
  }

  /** A transactional store drops what was not committed. */
  void close() {
    try {
      backlog.discard();
      spill();
    } finally {
      index.close();
    }
  }
}
