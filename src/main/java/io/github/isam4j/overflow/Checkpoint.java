package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;

/**
 * The chains as they were at one position, so that opening replays only what came after.
 *
 * <pre>
 * checkpoint = recordCount entryCount freedBytes chain...
 * chain      = length [head filterWord:int64...]
 * </pre>
 *
 * <p>There is a chain for each cluster. The other numbers are varints.
 */
public final class Checkpoint {
  private static final int BATCH_BYTES = 8192;

  private Checkpoint() {}

  /** The most that a checkpoint is likely to take. */
  static long estimatedBytes(Chains chains) {
    return (chains.filterWords() + 1L) * Long.BYTES * chains.clusterCount();
  }

  /** Writes and syncs a checkpoint, and returns its length. */
  static long write(SegmentWriter out, Chains chains, OverflowState state) {
    var batch = new ByteSink();
    batch.writeVarint(state.recordCount()).writeVarint(state.entryCount());
    batch.writeVarint(state.freedBytes());
    for (int cluster = 0; cluster < chains.clusterCount(); cluster++) {
      batch.writeVarint(chains.length(cluster));
      if (chains.length(cluster) > 0) {
        batch.writeVarint(chains.head(cluster));
        for (int word = 0; word < chains.filterWords(); word++) {
          batch.writeLong(chains.filterWord(cluster, word));
        }
      }
      if (batch.size() >= BATCH_BYTES) {
        out.write(batch);
        batch.clear();
      }
    }
    out.write(batch);
    return out.finishAndSync();
  }

  /** Restores empty chains from the checkpoint of a position. */
  public static OverflowState read(ByteStream stream, long position, Chains chains) {
    var in = new StreamReader(stream, SegmentHeader.BYTES, BATCH_BYTES);
    long recordCount = in.readVarint("a number of records", 1, position);
    long entryCount = in.readVarint();
    long freedBytes = in.readVarint();
    long[] filter = new long[chains.filterWords()];
    long unchained = recordCount;
    for (int cluster = 0; cluster < chains.clusterCount(); cluster++) {
      long length = in.readVarint("a chain's length", 0, unchained);
      if (length > 0) {
        long head = in.readVarint("a head pointer", OverflowState.START, position - 1);
        for (int word = 0; word < filter.length; word++) {
          filter[word] = in.readLong();
        }
        chains.restore(cluster, head, length, filter);
        unchained -= length;
      }
    }
    if (unchained != 0) {
      throw in.corrupt("expected chains of " + recordCount + " records, found fewer");
    }
    return new OverflowState(
        position, recordCount, entryCount, freedBytes, chains.longChainRecords());
  }
}
