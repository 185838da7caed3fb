package io.github.isam4j.overflow;

import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The orders of one segment's chains, in the cache, which evicts those of 64 clusters together.
 * Whoever needs an order builds it or brings it up to date, so a reader waits for nobody.
 */
final class OrderCache implements AutoCloseable {
  /** So few records are read as quickly as an order. */
  private static final int MAX_WALKED_LENGTH = 2;

  /** Where the cache is full, an order of so few records is not worth what it would evict. */
  private static final int MAX_WALKED_LENGTH_WITHOUT_ROOM = 32;

  private static final int BLOCK_CLUSTERS = 1 << ChainHeads.BLOCK_BITS;
  private static final int BLOCK_BYTES = 96 + Integer.BYTES * BLOCK_CLUSTERS;

  private static final class Block {
    final AtomicReferenceArray<@Nullable ChainOrder> orders =
        new AtomicReferenceArray<>(BLOCK_CLUSTERS);
    final AtomicLong sizeBytes = new AtomicLong(BLOCK_BYTES);
  }

  private final Chains chains;
  private final CacheSlots<Block> blocks;

  OrderCache(Chains chains, Cache.Account cache) {
    this.chains = chains;
    this.blocks = new CacheSlots<>(cache, ChainHeads.blockCount(chains.clusterCount));
  }

  /** Whether a lookup does better to follow a chain's pointers than to ask for its order. */
  boolean isWalked(int cluster) {
    long length = chains.lengthOf(cluster);
    return length <= MAX_WALKED_LENGTH
        || (length <= MAX_WALKED_LENGTH_WITHOUT_ROOM
            && !blocks.account().hasRoomFor(BLOCK_BYTES + length * ChainOrder.BYTES_PER_KEY)
            && cached(blocks.get(cluster >>> ChainHeads.BLOCK_BITS), cluster) == null);
  }

  private static @Nullable ChainOrder cached(@Nullable Block block, int cluster) {
    return block == null ? null : block.orders.get(cluster % BLOCK_CLUSTERS);
  }

  /** Returns an order that has at least the records that the chain has now. */
  OrderNode get(int cluster, OverflowRecord reader) {
    long head = chains.headOf(cluster);
    if (head == OverflowRecord.NONE) {
      return DataNode.EMPTY;
    }
    int number = cluster >>> ChainHeads.BLOCK_BITS;
    Block block = blocks.get(number);
    ChainOrder cached = cached(block, cluster);
    ChainOrder known = cached != null ? cached : ChainOrder.EMPTY;
    if (known.head() >= head) {
      return known.root();
    }
    ChainOrder extended = known.extendedTo(head, chains, reader);
    if (block == null) {
      block = new Block();
      blocks.replace(number, null, block, BLOCK_BYTES);
    }
    long grownBytes = extended.sizeBytes() - known.sizeBytes();
    if (block.orders.compareAndSet(cluster % BLOCK_CLUSTERS, cached, extended) && grownBytes != 0) {
      blocks.resize(number, block, block.sizeBytes.addAndGet(grownBytes));
    }
    return extended.root();
  }

  @Override
  public void close() {
    blocks.close();
  }
}
