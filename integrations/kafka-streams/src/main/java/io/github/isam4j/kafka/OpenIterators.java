package io.github.isam4j.kafka;

import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts a store's open iterators, and warns of a leak: each keeps its view of the index on disk.
 * It holds none of them, so that the garbage collector can still release a forgotten one.
 */
final class OpenIterators {
  private static final Logger LOG = LoggerFactory.getLogger(OpenIterators.class);

  private final String storeName;
  private final AtomicInteger count = new AtomicInteger();

  /** Guarded by the store, under which every iterator is opened. */
  private long warnAtCount = 1_000;

  OpenIterators(String storeName) {
    this.storeName = storeName;
  }

  void opened() {
    if (count.incrementAndGet() >= warnAtCount) {
      LOG.warn(
          "Store {} has {} open iterators. Close each iterator after use.", storeName, warnAtCount);
      warnAtCount *= 10;
    }
  }

  void closed() {
    count.decrementAndGet();
  }

  void warnOfAny() {
    int left = count.get();
    if (left > 0) {
      LOG.warn("Closing {} open iterators for store {}", left, storeName);
    }
  }
}
