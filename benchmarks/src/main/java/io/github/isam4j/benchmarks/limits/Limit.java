package io.github.isam4j.benchmarks.limits;

/** The checks. Each runs in a JVM of its own. */
public enum Limit {
  WORDS(128),
  GROWTH(1024),
  SMALL_HEAP(128),
  WINDOW(128),
  MANY_INDEXES(256),
  MANY_NAMES(32),
  NAMED_LOOKUPS(1024),
  FOLLOWING(256),
  IN_MEMORY(1024),
  TABLES(64),
  COUNT(512);

  final int heapMebibytes;

  Limit(int heapMebibytes) {
    this.heapMebibytes = heapMebibytes;
  }
}
