package io.github.isam4j;

/** Gives tests in any package indexes that have many segments for few entries. */
public final class SmallSegments {
  private SmallSegments() {}

  /**
   * A segment then has at least four units of keys and values, in place of 4 MiB. The log rolls at
   * four units, and is checkpointed at sixteen.
   */
  public static IsamOptions of(IsamOptions options, long unitBytes) {
    return options.withSegmentUnitBytes(unitBytes);
  }
}
