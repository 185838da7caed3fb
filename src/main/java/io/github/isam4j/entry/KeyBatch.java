package io.github.isam4j.entry;

/**
 * A few keys that are looked up together. Each step is taken for all of them in turn, so that their
 * waits for memory overlap. For one thread.
 */
public final class KeyBatch {
  /** About as many as a processor can have waiting for memory. An int has a bit for each. */
  public static final int CAPACITY = 32;

  private final byte[][] keys = new byte[CAPACITY][];

  private final long[] hashes = new long[CAPACITY];
  private int count;
  private int hashedCount;

  @SuppressWarnings("UnusedVariable")
  private long kept;

  /**
   * Java has no prefetch but a load that nothing waits for. The compiler drops an unused load, even
   * an opaque one, so its result goes here.
   */
  public void keep(long prefetched) {
    kept += prefetched;
  }

  public void clear() {
    count = 0;
    hashedCount = 0;
  }

  public void add(byte[] key) {
    keys[count++] = key;
  }

  public int count() {
    return count;
  }

  public byte[] key(int slot) {
    return keys[slot];
  }

  /** See {@link Keys#hash}. Not every batch needs these, so they are made at the first call. */
  public long hash(int slot) {
    for (; hashedCount < count; hashedCount++) {
      hashes[hashedCount] = Keys.hash(keys[hashedCount]);
    }
    return hashes[slot];
  }
}
