package io.github.isam4j.reorganize;

import io.github.isam4j.view.View;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * All that the Reorganizer has not merged yet, at about one moment: writers go on while it is
 * taken.
 *
 * @param position where the log ends
 * @param rangeHeapBytes the heap that the ranges of range deletes take
 */
record Backlog(List<SegmentBacklog> segments, long position, long rangeHeapBytes) {
  static Backlog of(View view) {
    return new Backlog(
        IntStream.range(0, view.prime().segmentCount())
            .mapToObj(segment -> SegmentBacklog.of(view, segment))
            .toList(),
        view.position(),
        view.deleted().heapBytes());
  }

  long sum(ToLongFunction<SegmentBacklog> part) {
    long sum = 0;
    for (SegmentBacklog segment : segments) {
      sum += part.applyAsLong(segment);
    }
    return sum;
  }

  /** The index of the first segment for which a measure is highest. */
  int highest(ToDoubleFunction<SegmentBacklog> measure) {
    int best = 0;
    for (int index = 1; index < segments.size(); index++) {
      best =
          measure.applyAsDouble(segments.get(index)) > measure.applyAsDouble(segments.get(best))
              ? index
              : best;
    }
    return best;
  }

  /** The segment that holds the log. */
  int oldest() {
    return highest(segment -> -(double) segment.firstPosition());
  }

  /** The log from the oldest record that any segment needs. */
  long logBytes() {
    return Math.max(0, position - segments.get(oldest()).firstPosition());
  }

  long liveBytes() {
    return sum(SegmentBacklog::liveBytes);
  }

  /** What is stored and no longer needed, without what range deletes have left. */
  long garbageBytes() {
    return Math.max(0, logBytes() - sum(SegmentBacklog::copyBytes))
        + sum(segment -> segment.balance().freedBytes());
  }
}
