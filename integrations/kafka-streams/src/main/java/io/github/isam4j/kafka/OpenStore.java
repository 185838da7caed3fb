package io.github.isam4j.kafka;

import static java.util.Collections.emptyIterator;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.ChangelogRecordDeserializationHelper;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.apache.kafka.streams.state.internals.StoreQueryUtils;
import org.jspecify.annotations.Nullable;

/**
 * A store from {@code init} to {@code close}: decides when staged writes reach the index. Guarded
 * by its {@link IsamStore}.
 *
 * <p>A commit applies them together with the changelog offsets. A transactional store applies them
 * at no other time, so its index is always as of a commit. Any other store also <em>spills</em>
 * them when they fill their budget, and marks the index dirty in the same step.
 */
final class OpenStore {
  /** Enough writes to share the cost of a system call, few enough to stay in the CPU's cache. */
  static final long SPILL_BYTES = 256 * 1024;

  /** The most that a window or session store keeps on the heap, about as RocksDB's memtables do. */
  private static final long MAX_RECENT_BYTES = 48 << 20;

  /**
   * So many writes go by a bulk load, if the index has at most eight entries for each. That leaves
   * no overflow for later reads to search and for the Reorganizer to merge, and speeds windowed
   * counts up by half.
   */
  static final int MIN_LOAD_WRITES = 25_000;

  private static final int ENTRIES_PER_LOADED_WRITE = 8;

  /** A scan steps over each staged delete, but the index jumps a whole run of its own. */
  private static final int SPILL_DELETES = 32;

  final StateStoreContext context;
  final StoreIndex index;
  final OpenIterators iterators;
  private final StoreSpec spec;
  private final StoreOwner owner;
  private final StoreSettings settings;
  private final StagedWrites staged;
  private final HeapBudget.Share share;
  private final RestoreBacklog backlog;

  /** Of the index together with the backlog. */
  private Checkpoint checkpoint;

  /** Of all writes, staged ones too. */
  private final Position position;

  private long streamTime;

  /** Of what was committed or restored. */
  private final Position committedPosition;

  private boolean changedSinceCommit;

  /** The time segments before this one have been deleted. */
  private long firstKeptSegment;

  /** How many of the newest kept writes a background load may not have put into the index yet. */
  private int loadingSlots;

  OpenStore(StoreSpec spec, StateStoreContext context) {
    this.spec = spec;
    this.context = context;
    this.owner = StoreOwner.of(spec.name(), context);
    this.settings = StoreSettings.of(context.appConfigs());
    StoreOpener.Opened opened = StoreOpener.open(spec, owner, context, settings);
    this.index = opened.index();
    this.checkpoint = opened.checkpoint();
    this.iterators = new OpenIterators(spec.name());
    this.share = new HeapBudget.Share();
    this.backlog = new RestoreBacklog(index, share, settings.options().sortMemoryBytes());
    this.position = checkpoint.position().copy();
    this.committedPosition = position.copy();
    this.streamTime = checkpoint.streamTime();
    this.staged = new StagedWrites(spec.layout(), streamTime);
  }

  private boolean hidesStaged(IsolationLevel level) {
    return settings.transactional() && level == READ_COMMITTED;
  }

  byte @Nullable [] get(Bytes storedKey, IsolationLevel level) {
    backlog.settle(checkpoint);
    if (hidesStaged(level)) {
      return index.get(storedKey);
    }
    int hash = staged.hashOf(storedKey.get());
    WriteTreap write = staged.find(hash, storedKey.get());
    if (write != null) {
      return PackedWrite.value(write.packed);
    }
    return staged.mayMiss(hash, storedKey.get()) ? index.get(storedKey) : null;
  }

  Entries scan(StoredKeys.Span span, IsolationLevel level) {
    backlog.settle(checkpoint);
    index.awaitLoad();
    if (staged.waitingDeletes() >= SPILL_DELETES || staged.waitingBytes() > SPILL_BYTES) {
      spill();
    }
    return hidesStaged(level) ? index.scan(span) : staged.layOver(span, index.scan(span));
  }

  /**
   * Scans the windows or sessions of one key. Other keys' entries may come too, and may be stale.
   *
   * @param whole spans all of them
   * @param indexed reads those up to a time from the index
   */
  Entries scan(
      Bytes key, StoredKeys.Span whole, LongFunction<Entries> indexed, IsolationLevel level) {
    backlog.settle(checkpoint);
    if (hidesStaged(level)) {
      return indexed.apply(Long.MAX_VALUE);
    }
    int hash = WriteTable.hash(key.get(), 0, key.get().length);
    return staged.layOver(hash, whole, indexed.apply(staged.indexedUpTo(hash)));
  }

  long size(IsolationLevel level) {
    backlog.settle(checkpoint);
    return index.sizeAfter(hidesStaged(level) ? emptyIterator() : staged.waiting().iterator());
  }

  /** Leaves out restored records that still wait, so that a gauge never ends a load. */
  long estimatedSize() {
    TimeLayout layout = spec.layout();
    long size = index.sizeAfter(staged.waiting().iterator());
    return size / (layout != null && layout.byTime() ? 2 : 1);
  }

  Position position(IsolationLevel level) {
    return hidesStaged(level) ? committedPosition : position;
  }

  long streamTime(IsolationLevel level) {
    return hidesStaged(level) ? checkpoint.streamTime() : streamTime;
  }

  long uncommittedBytes() {
    return settings.transactional() ? staged.waitingBytes() : 0;
  }

  long heapBytes() {
    return staged.heapBytes() + backlog.heapBytes();
  }

  /**
   * Takes all of the writes, or throws and takes none.
   *
   * @param time that of the window or session, or -1
   */
  void write(List<Write> writes, long time) {
    backlog.settle(checkpoint);
    for (Write write : writes) {
      index.requireStorable(write);
    }
    if (!settings.transactional()) {
      makeRoom();
    }
    for (Write write : writes) {
      staged.add(write);
    }
    streamTime = Math.max(streamTime, time);
    changedSinceCommit = true;
    StoreQueryUtils.updatePosition(position, context);
  }

  /** Changelog records are committed, and may be replayed, so they leave the index clean. */
  void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    long latest = checkpoint.streamTime();
    for (var record : records) {
      latest = Math.max(latest, spec.timeOf(record.key()));
    }
    List<Write> writes = new ArrayList<>(records.size());
    Position reached = Position.emptyPosition();
    for (var record : records) {
      if (!spec.hasExpired(spec.timeOf(record.key()), latest)) {
        writes.addAll(spec.writes(record.key(), record.value()));
      }
      ChangelogRecordDeserializationHelper.applyChecksAndUpdatePosition(
          record, settings.restoresPosition(), reached);
    }
    writes.forEach(index::requireStorable);
    index.awaitLoad();
    spill();
    checkpoint = checkpoint.at(Math.max(latest, checkpoint.streamTime()));
    streamTime = Math.max(streamTime, latest);
    staged.bypass(streamTime);
    backlog.add(writes, checkpoint);
    changedSinceCommit = true;
    position.merge(reached);
    committedPosition.merge(reached);
  }

  void commit(Map<TopicPartition, Long> offsets) {
    if (!isInherited(offsets)) {
      commit(offsets, KafkaRelease.SINCE_4_3);
    }
  }

  /**
   * Right after {@code init}, Kafka Streams commits the offsets in a checkpoint file to whichever
   * store now has the name. They may count records that only another store has, or that this one
   * dropped on closing, so the store keeps its own offsets and replays from there.
   */
  private boolean isInherited(Map<TopicPartition, Long> offsets) {
    return !offsets.isEmpty() && !changedSinceCommit && Files.exists(LegacyOffsets.file(context));
  }

  private void commit(Map<TopicPartition, Long> offsets, boolean mayLag) {
    Checkpoint next = checkpoint.committed(offsets, position).at(streamTime);
    if (backlog.isEmpty() || staged.waitingBytes() > 0) {
      backlog.settle(checkpoint);
      applyStaged(next);
    } else {
      backlog.commit(next, mayLag);
      checkpoint = next;
    }
    changedSinceCommit = false;
    committedPosition.merge(position);
    deleteExpired();
    makeRoom();
  }

  /**
   * Before release 4.3 this is the commit, and Kafka Streams writes the offsets once it returns.
   */
  void flush() {
    if (KafkaRelease.SINCE_4_3) {
      backlog.settle(checkpoint);
      spill();
    } else {
      commit(LegacyOffsets.reached(context, owner), false);
    }
    index.sync();
  }

  /**
   * Under exactly-once, Kafka Streams wipes a task if one of its stores has no offset, and with it
   * the stores that have no changelog. An empty store that replaces RocksDB's gives no cause for
   * that, so it answers with Kafka's number for "restore from the start".
   */
  @Nullable Long committedOffset(TopicPartition partition) {
    Long offset = checkpoint.offsets().get(partition);
    boolean replacesRocksDb =
        offset == null
            && settings.exactlyOnce()
            && owner.changelog() != null
            && !owner.isGlobal()
            && RocksDbFiles.exist(spec, context)
            && size(READ_UNCOMMITTED) == 0;
    return replacesRocksDb ? Long.valueOf(OffsetCheckpoint.OFFSET_UNKNOWN) : offset;
  }

  private void makeRoom() {
    if (spec.layout() != null) {
      makeRoomAmongRecent();
    } else if (staged.heapBytes() >= SPILL_BYTES || share.isExceededBy(staged.heapBytes())) {
      spill();
    }
  }

  /**
   * Holds the store within 15/16 of its share, of which 1/16 notes what was dropped. Writes are
   * spilled once they fill 10/16, so that there are older ones to drop while a load runs.
   */
  private void makeRoomAmongRecent() {
    long sixteenthBytes = Math.min(MAX_RECENT_BYTES, share.evenBytes()) / 16;
    if (staged.waitingBytes() > 10 * sixteenthBytes) {
      startLoadIfLarge();
      spill();
    } else if (staged.waitingBytes() > SPILL_BYTES && !settings.transactional()) {
      staged.dropOrder(); // The next scan will spill.
    }
    while (share.isExceededBy(staged.heapBytes()) || staged.heapBytes() > 15 * sixteenthBytes) {
      if (staged.keptSlots() <= loadingSlots) {
        index.awaitLoad();
        loadingSlots = 0;
      }
      if (staged.keptSlots() == 0) {
        spill();
      }
      if (staged.keptSlots() == 0) {
        break;
      }
      staged.dropOldest(sixteenthBytes);
    }
  }

  private void spill() {
    if (!settings.transactional() && staged.waitingBytes() > 0) {
      applyStaged(dirtyCheckpoint());
      deleteExpired();
    }
  }

  private void applyStaged(Checkpoint next) {
    if (settings.transactional()) {
      index.apply(spec.live(staged.waitingForCommit(), streamTime), staged.waitingBytes(), next);
    } else {
      staged.startWritingInParts();
      index.applyInParts(spec.live(staged.waiting(), streamTime), dirtyCheckpoint(), next);
    }
    checkpoint = next;
    staged.written();
    share.count(staged.heapBytes());
  }

  private Checkpoint dirtyCheckpoint() {
    return checkpoint.dirtied().at(streamTime);
  }

  /** Spills in the background, if that pays. Reads find the writes on the heap meanwhile. */
  private void startLoadIfLarge() {
    if (settings.transactional()
        || staged.waitingSlots()
            < Math.max(MIN_LOAD_WRITES, index.records() / ENTRIES_PER_LOADED_WRITE)) {
      return;
    }
    index.apply(List.of(), dirtyCheckpoint());
    checkpoint = dirtyCheckpoint();
    deleteExpired();
    long sortBytes = settings.options().sortMemoryBytes();
    if (HeapBudget.reserveSort(sortBytes)) {
      index.startLoad(
          spec.live(staged.waiting(), streamTime),
          checkpoint,
          () -> HeapBudget.releaseSort(sortBytes));
      loadingSlots = staged.waitingSlots();
      staged.written();
    }
  }

  /**
   * Goes by the stream time in the index, so no crash brings back a time that needs the entries.
   */
  private void deleteExpired() {
    long firstLive = spec.firstLiveSegment(checkpoint.streamTime());
    if (firstLive > firstKeptSegment && !backlog.isLoading()) {
      index.deleteBelow(TimeLayout.startOf(firstLive));
      firstKeptSegment = firstLive;
    }
  }

  /** A transactional store drops what was not committed. */
  void close() {
    try {
      iterators.warnOfAny();
      if (!KafkaRelease.SINCE_4_3 && owner.isGlobal()) {
        flush(); // Kafka Streams advances a global store's offsets only after each flush.
      }
      backlog.close(checkpoint);
      spill();
    } finally {
      share.close();
      index.close();
    }
  }
}
