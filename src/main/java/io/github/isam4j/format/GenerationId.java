package io.github.isam4j.format;

import java.util.UUID;

/**
 * What the segments of one generation share. The salt is random, so that not even a copy of the
 * index that has gone its own way has segments that pass for these.
 */
public record GenerationId(long number, long salt, int pageBytes) {
  /** The generation of a new index. Its prime area is always empty. */
  public static final long FIRST = 1;

  public static GenerationId create(long number, int pageBytes) {
    UUID random = UUID.randomUUID();
    return new GenerationId(
        number, random.getMostSignificantBits() ^ random.getLeastSignificantBits(), pageBytes);
  }

  public SegmentId levelSegment(int level, int number) {
    return SegmentId.inGeneration(this, "level" + level, number);
  }

  public SegmentId filterSegment() {
    return SegmentId.inGeneration(this, "filter", 0);
  }

  public SegmentId overflowSegment(int number) {
    return SegmentId.inGeneration(this, "overflow", number);
  }

  /** The checkpoint of the overflow as it was at this position. */
  public SegmentId checkpoint(long position) {
    return SegmentId.inGeneration(this, "checkpoint", position);
  }
}
