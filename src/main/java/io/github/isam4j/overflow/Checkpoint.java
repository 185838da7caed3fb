package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The chains of all segments as they were at one position, so that opening replays only what came
 * after it.
 *
 * <pre>
 * checkpoint = position segmentCount segment...
 * segment    = firstPosition lastPosition tally relinkCount relink... filterWords chain... 0
 * relink     = distanceFromLastRelink distanceToPrevious
 * chain      = distanceFromLastCluster length head-firstPosition filterWord:int64...
 * </pre>
 *
 * <p>The other numbers are varints. A segment is known by its first record. It is written beside
 * the writers, a few chains at a time, so a chain may also have records from after the position.
 */
public final class Checkpoint {
  private static final int BATCH_BYTES = 32 << 10;
  private static final int BYTES_PER_CHAIN = 6;

  private record Start(Chains chains, long lastPosition, Tally tally) {}

  private final long position;
  private final List<Start> segments;

  /**
   * Begins a checkpoint at the end of the log, which is at this position. Nobody may append now.
   */
  public Checkpoint(List<Chains> all, long position) {
    this.position = position;
    this.segments =
        all.stream()
            .filter(chains -> chains.firstPosition() < position)
            .map(chains -> new Start(chains, chains.lastPosition(), chains.tally()))
            .toList();
  }

  public long position() {
    return position;
  }

  /** About what a segment's chains take in a checkpoint. */
  public static long estimatedBytes(Chains chains) {
    return chains.heads.chainCount()
        * (BYTES_PER_CHAIN + (long) Long.BYTES * chains.heads.filterWords);
  }

  /** Writes it. The executor runs each task at once, while nobody appends. */
  public void write(SegmentWriter out, Executor exclusively) {
    var batch = new ByteSink().writeVarint(position).writeVarint(segments.size());
    for (Start segment : segments) {
      Chains chains = segment.chains;
      segment.tally.write(
          batch.writeVarint(chains.firstPosition()).writeVarint(segment.lastPosition));
      batch.writeVarint(chains.relinks.count());
      long last = chains.firstPosition();
      for (int i = 0; i < chains.relinks.count(); last = chains.relinks.position(i++)) {
        long previous = chains.relinks.previous(i);
        batch.writeVarint(chains.relinks.position(i) - last);
        batch.writeVarint(
            previous == OverflowRecord.NONE ? 0 : chains.relinks.position(i) - previous);
      }
      batch.writeVarint(chains.heads.filterWords);
      for (int[] lastCluster = {-1}; lastCluster[0] < chains.clusterCount; ) {
        exclusively.execute(() -> lastCluster[0] = encodeChains(chains, lastCluster[0], batch));
        out.write(batch);
        batch.clear();
      }
      batch.writeVarint(0);
    }
    out.write(batch);
  }

  /** Encodes a batch of the chains after a cluster. Returns the last, or the count after all. */
  private static int encodeChains(Chains chains, int after, ByteSink out) {
    ChainHeads heads = chains.heads;
    for (int last = after, end = out.size() + BATCH_BYTES; ; ) {
      int cluster =
          last + 1 == chains.clusterCount
              ? -1
              : chains.nextChanged(last + 1, chains.clusterCount - 1, 0);
      if (cluster < 0 || out.size() >= end) {
        return cluster < 0 ? chains.clusterCount : last;
      }
      out.writeVarint(cluster - last).writeVarint(heads.length(cluster));
      out.writeVarint(heads.head(cluster) - chains.firstPosition());
      for (int word = 0; word < heads.filterWords; word++) {
        out.writeLong(heads.filterWord(cluster, word));
      }
      last = cluster;
    }
  }

  /**
   * Restores chains that have no record yet from the checkpoint of a position.
   *
   * @param chainsOf gives the chains whose first record is at a position, or null if a step has
   *     merged that record since
   */
  public static void read(
      ByteStream stream, long position, long logEnd, LongFunction<@Nullable Chains> chainsOf) {
    var in = new StreamReader(stream, SegmentHeader.BYTES, BATCH_BYTES);
    in.readVarint("a position", position, position);
    for (int left = in.readCount("a number of segments"); left > 0; left--) {
      long first = in.readVarint("a position", Log.START, position - 1);
      long last = in.readVarint("a position", first, position - 1);
      Tally tally = Tally.read(in);
      Chains chains = chainsOf.apply(first);
      long relinked = first;
      for (int relinks = in.readCount("a number of pointers"); relinks > 0; relinks--) {
        relinked += in.readVarint("a distance", 0, logEnd - relinked);
        long distance = in.readVarint("a pointer", 0, relinked - first);
        if (chains != null) {
          chains.relinks.add(relinked, distance == 0 ? OverflowRecord.NONE : relinked - distance);
        }
      }
      readChains(in, chains, first, logEnd);
      if (chains != null) {
        chains.restore(first, last, tally);
      }
    }
  }

  private static void readChains(
      StreamReader in, @Nullable Chains chains, long first, long logEnd) {
    int minWords = chains == null ? 1 : chains.heads.filterWords;
    long[] filter =
        new long
            [(int)
                in.readVarint(
                    "a filter's size",
                    minWords,
                    chains == null ? ChainHeads.MAX_FILTER_WORDS : minWords)];
    long lastCluster = (chains == null ? Integer.MAX_VALUE : chains.clusterCount) - 1L;
    for (long cluster = -1, distance;
        (distance = in.readVarint("a cluster", 0, lastCluster - cluster)) > 0; ) {
      cluster += distance;
      long length = in.readVarint("a chain's length", 1, logEnd);
      long head = first + in.readVarint("a head pointer", 0, logEnd - 1 - first);
      Arrays.setAll(filter, word -> in.readLong());
      if (chains != null) {
        chains.heads.restore((int) cluster, head, length, filter);
      }
    }
  }
}
