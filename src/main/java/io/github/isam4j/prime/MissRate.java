package io.github.isam4j.prime;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Whether lookups have lately been for absent keys. Only then do the {@link Filters} pay: for a key
 * that is there, a filter is one more wait for memory or the disk. Asking them always makes a
 * lookup of a present key 10 to 15% slower, and {@code getAll} up to a third. Any thread may call;
 * a lost update costs nothing.
 */
final class MissRate {
  private static final int MAX_SCORE = 16;

  /** A filter saves about three times what it costs, so it pays from one absent key in four. */
  private static final int SCORE_OF_ABSENT = 3;

  /** Only one lookup in so many counts, lest threads fight over this object's cache line. */
  private static final int SAMPLE = 16;

  private int score = MAX_SCORE / 2;

  boolean isHigh() {
    return score > MAX_SCORE / 2;
  }

  void note(boolean absent) {
    int known = score;
    int next = absent ? Math.min(MAX_SCORE, known + SCORE_OF_ABSENT) : Math.max(0, known - 1);
    if (next != known && ThreadLocalRandom.current().nextInt(SAMPLE) == 0) {
      score = next;
    }
  }
}
