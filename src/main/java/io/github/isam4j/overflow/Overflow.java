package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One generation's overflow: the log of all writes since its prime area was built, with a chain for
 * each cluster. Any number of threads read it, each as of some {@link OverflowState}.
 */
public final class Overflow implements AutoCloseable {
  /** So few records are read as quickly as an order. */
  private static final int MAX_WALKED_LENGTH = 2;

  private final long salt;
  private final Clusters clusters;
  private final Log log;
  private final Chains chains;
  private final OrderCache orders;
  private final Appender appender;

  private Overflow(
      IndexContainer container,
      GenerationId generation,
      OverflowSummary summary,
      Clusters clusters,
      PageBuffer buffer,
      Log log) {
    this.salt = generation.salt();
    this.clusters = clusters;
    this.log = log;
    this.chains = new Chains(clusters);
    OverflowState state = OverflowState.empty(clusters);
    if (summary.checkpointPosition() != 0) {
      SegmentId id = generation.checkpoint(summary.checkpointPosition());
      try (var pages =
          container.openFinished(id, summary.checkpointLength(), PageBuffer.pooled(0))) {
        state = Checkpoint.read(ByteStream.of(pages), summary.checkpointPosition(), chains);
      }
    }
    state = replay(state, log.length(), chains);
    this.appender = new Appender(container, generation, buffer, log, chains, summary, state);
    this.orders = new OrderCache(chains);
  }

  /** Writes and syncs the first segment of a new overflow. */
  public static OverflowSummary create(IndexContainer container, GenerationId generation) {
    try (SegmentWriter out = container.create(generation.overflowSegment(0))) {
      StreamEnd end = out.flush();
      out.sync();
      return new OverflowSummary(List.of(), 0, 0).withSegment(end);
    }
  }

  /** Opens an overflow at its last whole commit, and writes nothing. */
  public static Overflow open(
      IndexContainer container,
      GenerationId generation,
      OverflowSummary summary,
      Clusters clusters,
      PageBuffer buffer) {
    try (var cleanup = new Cleanup()) {
      Log log = cleanup.add(Log.open(container, generation, summary, buffer));
      var overflow = new Overflow(container, generation, summary, clusters, buffer, log);
      cleanup.dismiss();
      return overflow;
    }
  }

  /** Links the records after a state into chains that are as of that state. */
  private OverflowState replay(OverflowState from, long end, Chains linked) {
    long recordCount = from.recordCount();
    long entryCount = from.entryCount();
    LogReader records = records(from.position(), end);
    for (Entry entry = records.next(); entry != null; entry = records.next()) {
      OverflowRecord record = records.record();
      byte[] key = entry.copyKey();
      int cluster = clusters.clusterOf().applyAsInt(key);
      entryCount += record.change().addedEntries;
      if (linked.stage(cluster, Keys.hash(key), record.position()) != record.previous()
          || entryCount < 0) {
        throw log.corrupt(record.position(), "expected the next record of a chain, found another");
      }
      recordCount++;
    }
    linked.publish();
    long freedBytes = from.freedBytes() + records.freedBytes();
    return new OverflowState(end, recordCount, entryCount, freedBytes, linked.longChainRecords());
  }

  public Appender appender() {
    return appender;
  }

  /**
   * Asks for the chains of some keys all at once, ahead of searching and perhaps extending them.
   */
  public void prefetch(KeyBatch batch, boolean extending, OverflowState state) {
    if (state.recordCount() == 0) {
      return;
    }
    for (int slot = 0; slot < batch.count(); slot++) {
      batch.keep(chains.prefetch(batch.cluster(slot), batch.hash(slot)));
    }
    for (int slot = 0; extending && slot < batch.count(); slot++) {
      batch.keep(chains.prefetchForStaging(batch.cluster(slot), batch.hash(slot)));
    }
  }

  /** Returns the key's last record as of a state, which may be a tombstone, or null for none. */
  public @Nullable OverflowRecord find(int cluster, byte[] key, OverflowState state) {
    if (state.recordCount() == 0 || !chains.mayHold(cluster, Keys.hash(key))) {
      return null;
    }
    return search(cluster, key, state.position());
  }

  private @Nullable OverflowRecord search(int cluster, byte[] key, long visibleEnd) {
    var record = new OverflowRecord(log);
    long head = chains.head(cluster);
    boolean walks = chains.length(cluster) <= MAX_WALKED_LENGTH || orders.wouldDiscard(cluster);
    boolean found =
        walks
            ? walk(head, key, record)
            : orders.get(cluster, head, record).root().find(key, record);
    return (found && record.moveBefore(visibleEnd)) ? record : null;
  }

  private static boolean walk(long head, byte[] key, OverflowRecord record) {
    for (long position = head; position != OverflowRecord.NONE; position = record.previous()) {
      if (record.moveTo(position).entry().compareKeyTo(key) == 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns null if there are no records as of that state. */
  public @Nullable ChainCursor cursor(OverflowState state) {
    return state.recordCount() == 0
        ? null
        : new ChainCursor(chains, orders, new OverflowRecord(log), state.position());
  }

  /** The records between two positions, at each of which a record or a frame starts. */
  public LogReader records(long start, long end) {
    return new LogReader(log, salt, start, end);
  }

  /** A chain's length now, if there are records as of that state. */
  public long chainLength(int cluster, OverflowState state) {
    return state.recordCount() == 0 ? 0 : chains.length(cluster);
  }

  /** All segments, even those that a crash has left without a record. */
  public int segmentCount() {
    return log.segmentCount();
  }

  public int usedSegmentCount(OverflowState state) {
    return log.usedSegmentCount(state.position());
  }

  /** Has each page checked again when it is next read. */
  public void forgetChecks() {
    log.forgetChecks();
  }

  /** Describes damage at a position. */
  public CorruptIndexException corrupt(long position, String problem) {
    return log.corrupt(position, problem);
  }

  /** Checks every frame, and the chains against the records. Nobody may write meanwhile. */
  public void verify(Progress progress) {
    OverflowState state = appender.state();
    var frames = new FrameScan(log, salt);
    for (long position = OverflowState.START, end; position < state.position(); position = end) {
      end = frames.check(position);
      progress.handle(end - position);
    }
    var rebuilt = new Chains(clusters);
    rebuilt.close(); // Nobody looks a key up in these, so they need no cache.
    boolean same = replay(OverflowState.empty(clusters), state.position(), rebuilt).equals(state);
    for (int cluster = 0;
        same && state.recordCount() > 0 && cluster < clusters.count();
        cluster++) {
      same = chains.covers(rebuilt, cluster);
    }
    if (!same) {
      throw log.corrupt(OverflowState.START, "expected the chains of the checkpoint, found others");
    }
  }

  @Override
  public void close() {
    appender.close();
    orders.close();
    chains.close();
    log.close();
  }
}
