package io.github.isam4j.overflow;

import io.github.isam4j.support.HeapBudget;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The orders of one overflow's chains. Whoever needs one builds it or brings it up to date, so a
 * reader waits for nobody. All indexes of a JVM share one budget. Past it the orders of short
 * chains are dropped; long chains keep theirs, and are bounded by reorganization instead.
 */
final class OrderCache implements AutoCloseable {
  static final HeapBudget BUDGET = new HeapBudget(Runtime.getRuntime().maxMemory() / 12);

  private final Chains chains;
  private final AtomicReferenceArray<@Nullable ChainOrder> orders;
  private final HeapBudget.Account account = BUDGET.open();

  OrderCache(Chains chains) {
    this.chains = chains;
    this.orders = new AtomicReferenceArray<>(chains.clusterCount());
  }

  /** Whether asking for a chain's order would be work that is thrown away. */
  boolean wouldDiscard(int cluster) {
    return orders.get(cluster) == null && !hasRoomFor(cluster);
  }

  /** Returns an order that has at least the records up to a head. */
  ChainOrder get(int cluster, long head, OverflowRecord reader) {
    ChainOrder cached = orders.get(cluster);
    ChainOrder known = cached != null ? cached : ChainOrder.EMPTY;
    if (known.head() >= head) {
      return known;
    }
    ChainOrder extended = known.extendedTo(head, reader);
    boolean keep = hasRoomFor(cluster);
    if (orders.compareAndSet(cluster, cached, keep ? extended : null)) {
      account.add((keep ? extended.sizeBytes() : 0) - known.sizeBytes());
    }
    return extended;
  }

  private boolean hasRoomFor(int cluster) {
    return BUDGET.hasRoom() || chains.length(cluster) > Chains.MAX_SHORT_LENGTH;
  }

  @Override
  public void close() {
    account.close();
  }
}
