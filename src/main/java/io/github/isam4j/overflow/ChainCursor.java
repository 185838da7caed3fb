package io.github.isam4j.overflow;

import io.github.isam4j.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Moves over the keys of one chain at a time, in either direction, giving each key's last record
 * before some position. For one thread.
 */
public final class ChainCursor {
  private final OverflowRecord reader;
  private final long visibleEnd;
  private final int step;
  private OrderNode order = DataNode.EMPTY;
  private long floor;
  private long since;
  private int rank;
  private boolean visible;

  public ChainCursor(Log log, long visibleEnd, boolean reversed) {
    this.reader = new OverflowRecord(log);
    this.visibleEnd = visibleEnd;
    this.step = reversed ? -1 : 1;
  }

  /**
   * Moves to a chain's first key that is not below the given one, or in reverse to its last key
   * that is below it. A null key is before all.
   *
   * @param sincePosition records before this position are ignored, and keys that have only such
   *     records are skipped in logarithmic time
   */
  public @Nullable Entry seek(
      Chains chains, int cluster, byte @Nullable [] key, long sincePosition) {
    floor = chains.firstPosition();
    since = sincePosition;
    order = chains.headOf(cluster) < since ? DataNode.EMPTY : chains.orders.get(cluster, reader);
    int below = key != null ? order.rank(key, reader) : step > 0 ? 0 : order.keyCount();
    return moveTo(step > 0 ? below : below - 1);
  }

  public @Nullable Entry next() {
    return moveTo(rank + step);
  }

  /** False if the present key has no record that counts as of the position. */
  public boolean isVisible() {
    return visible;
  }

  private @Nullable Entry moveTo(int newRank) {
    rank = since == 0 ? newRank : order.nextSince(newRank, step, since);
    if (rank < 0 || rank >= order.keyCount()) {
      return null;
    }
    visible =
        reader.moveTo(order.positionAt(rank)).moveBefore(visibleEnd, floor)
            && reader.position() >= since;
    return reader.entry();
  }
}
