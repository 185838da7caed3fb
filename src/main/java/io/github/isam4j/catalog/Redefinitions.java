package io.github.isam4j.catalog;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the changes that may outdate a handle: a drop, a new codec, a table's new keys, a refresh.
 * A handle checks itself against what is stored whenever the count has moved, and for as long as a
 * change is under way. So it needs no lock, and the database no list of its handles.
 */
final class Redefinitions {
  static final long UNSETTLED = -1;

  private final AtomicLong begun = new AtomicLong();
  private final AtomicLong ended = new AtomicLong();

  /** Before any reader can see the change. */
  void begin() {
    begun.incrementAndGet();
  }

  /** Once for each {@link #begin}, after the change has been published or has failed. */
  void end() {
    ended.incrementAndGet();
  }

  /** The present count, or {@link #UNSETTLED} during a change. */
  long settled() {
    long count = ended.get();
    return begun.get() == count ? count : UNSETTLED;
  }

  /** Whether no change has begun since {@link #settled} gave this count. */
  boolean isStill(long settled) {
    return begun.get() == settled;
  }
}
