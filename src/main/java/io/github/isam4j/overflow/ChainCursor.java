package io.github.isam4j.overflow;

import io.github.isam4j.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Moves over the keys of one chain at a time, in either direction, giving each key's last record
 * before some position. For one thread.
 */
public final class ChainCursor {
  private final Chains chains;
  private final OrderCache orders;
  private final OverflowRecord reader;
  private final long visibleEnd;
  private OrderNode order = DataNode.EMPTY;
  private int rank;
  private boolean visible;

  ChainCursor(Chains chains, OrderCache orders, OverflowRecord reader, long visibleEnd) {
    this.chains = chains;
    this.orders = orders;
    this.reader = reader;
    this.visibleEnd = visibleEnd;
  }

  /** Moves to a chain's first key that is not below the given one; a null key is below all. */
  public @Nullable Entry seek(int cluster, byte @Nullable [] key) {
    enter(cluster);
    return moveTo(key == null ? 0 : order.rank(key, reader));
  }

  /** Moves to a chain's last key that is below the given one; a null key is above all. */
  public @Nullable Entry seekBelow(int cluster, byte @Nullable [] key) {
    enter(cluster);
    return moveTo((key == null ? order.keyCount() : order.rank(key, reader)) - 1);
  }

  public @Nullable Entry next() {
    return moveTo(rank + 1);
  }

  public @Nullable Entry previous() {
    return moveTo(rank - 1);
  }

  /** False if the present key was first written after the position, so its entry does not count. */
  public boolean isVisible() {
    return visible;
  }

  private void enter(int cluster) {
    order = orders.get(cluster, chains.head(cluster), reader).root();
  }

  private @Nullable Entry moveTo(int newRank) {
    rank = newRank;
    if (rank < 0 || rank >= order.keyCount()) {
      return null;
    }
    visible = reader.moveTo(order.positionAt(rank)).moveBefore(visibleEnd);
    return reader.entry();
  }
}
