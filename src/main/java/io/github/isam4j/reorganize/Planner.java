package io.github.isam4j.reorganize;

import io.github.isam4j.overflow.Tally;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the next step, from numbers alone. Under even writes it takes the segments in turn. Each
 * is then merged at about twice the share that the overflow has on average, which halves the
 * writing.
 */
final class Planner {
  /** A segment counts as dead when no more than this fraction of its entries is left. */
  private static final int DEAD_DIVISOR = 32;

  /** A segment goes out of turn when its own overflow is so many times the byte share. */
  private static final int HOT_FACTOR = 4;

  /**
   * What is this fraction of the byte share counts as little. So little overflow is copied rather
   * than merged, and range deletes that have freed more are not left to wait for other writes.
   */
  private static final int LITTLE_DIVISOR = 8;

  private final Thresholds thresholds;
  private final Backlog backlog;
  private final List<SegmentBacklog> segments;
  private final long targetBytes;

  /** The target is the size of a new segment. */
  Planner(Thresholds thresholds, Backlog backlog, long targetBytes) {
    this.thresholds = thresholds;
    this.backlog = backlog;
    this.segments = backlog.segments();
    this.targetBytes = targetBytes;
  }

  /** Returns null if no step is due. */
  @Nullable Step next(boolean mustRelieveHeap) {
    if (mustRelieveHeap) {
      // A range's share of the heap is with the segment that it has deleted from.
      double bytesPerDeleted =
          (double) backlog.rangeHeapBytes() / Math.max(1, backlog.sum(Planner::rangeDeleted));
      ToDoubleFunction<SegmentBacklog> claim =
          segment -> segment.claimedBytes() + bytesPerDeleted * rangeDeleted(segment);
      int largest = backlog.highest(claim);
      if (claim.applyAsDouble(segments.get(largest)) > 0) {
        return one(Step.Kind.MERGE, largest, Step.Reason.HEAP);
      }
    }
    long written = backlog.sum(segment -> 2 * segment.tally().recordBytes() - segment.copyBytes());
    if (Math.max(backlog.logBytes(), written + backlog.sum(SegmentBacklog::freedBytes))
        < thresholds.minBytes()) {
      return null;
    }
    Step step = forDead();
    step = step != null ? step : forHot();
    step = step != null ? step : forFreed();
    step = step != null ? step : forRecords();
    return step != null ? step : forLog();
  }

  private static long rangeDeleted(SegmentBacklog segment) {
    return segment.balance().rangeDeletedEntries();
  }

  /** Dropping dead segments writes next to nothing, so neighbours go together. */
  private @Nullable Step forDead() {
    int first = 0;
    while (first < segments.size() && !isDead(first)) {
      first++;
    }
    int end = first;
    for (long bytes = 0; end < segments.size() && isDead(end) && bytes < targetBytes; end++) {
      bytes += segments.get(end).liveBytes() + segments.get(end).tally().recordBytes();
    }
    return end == first ? null : new Step(Step.Kind.MERGE, first, end, Step.Reason.DEAD);
  }

  private boolean isDead(int index) {
    SegmentBacklog segment = segments.get(index);
    return thresholds.byteShare() < 1
        && segment.primeEntries() > 0
        && segment.liveEntries() <= segment.primeEntries() / DEAD_DIVISOR;
  }

  private @Nullable Step forHot() {
    ToDoubleFunction<SegmentBacklog> share =
        segment ->
            (double) segment.tally().recordBytes() / Math.max(targetBytes, segment.primeBytes());
    int hottest = backlog.highest(share);
    return share.applyAsDouble(segments.get(hottest)) >= HOT_FACTOR * thresholds.byteShare()
        ? toShortenChains(hottest, Step.Reason.HOT)
        : null;
  }

  private @Nullable Step forFreed() {
    double dueBytes = Math.max(1, thresholds.byteShare() * backlog.sum(SegmentBacklog::primeBytes));
    if (backlog.sum(SegmentBacklog::freedBytes) >= dueBytes) {
      return toFree(SegmentBacklog::freedBytes);
    }
    Step step = toFree(SegmentBacklog::rangeDeletedBytes);
    SegmentBacklog chosen = segments.get(step.first());
    // Small ranges here and there would have every segment rewritten for a little space.
    boolean pays =
        chosen.rangeDeletedBytes()
            >= thresholds.byteShare() / 2 * (chosen.rangeDeletedBytes() + chosen.liveBytes());
    return pays && backlog.sum(SegmentBacklog::rangeDeletedBytes) >= dueBytes / LITTLE_DIVISOR
        ? step
        : null;
  }

  private Step toFree(ToLongFunction<SegmentBacklog> freed) {
    return one(
        Step.Kind.MERGE,
        backlog.highest(segment -> freed.applyAsLong(segment) / (1.0 + segment.liveBytes())),
        Step.Reason.FREED);
  }

  private @Nullable Step forRecords() {
    long records = backlog.sum(segment -> segment.tally().recordCount());
    if (records == 0
        || records < thresholds.recordShare() * backlog.sum(SegmentBacklog::primeEntries)) {
      return null;
    }
    // A tiny segment with a few records would be chosen again and again, and relieve little.
    double tinyEntries = 1 + backlog.sum(SegmentBacklog::primeEntries) / (2.0 * segments.size());
    return toShortenChains(
        backlog.highest(
            segment ->
                segment.tally().recordCount()
                    / Math.max(tinyEntries, (double) segment.primeEntries())),
        Step.Reason.RECORDS);
  }

  private @Nullable Step forLog() {
    long dueBytes =
        (long)
            Math.max(
                (double) thresholds.minBytes(),
                thresholds.byteShare() * backlog.sum(SegmentBacklog::weightBytes));
    return backlog.logBytes() >= dueBytes || isLogCheapToShorten() ? toShortenLog() : null;
  }

  /**
   * Whether steps on the few segments that have the oldest records would free far more log than
   * they write. That is so where most writes go to a small part of the keys, and never under even
   * writes.
   */
  private boolean isLogCheapToShorten() {
    double logPerWrittenByte = HOT_FACTOR * thresholds.byteShare();
    if (backlog.logBytes()
        < Math.max((double) thresholds.minBytes(), logPerWrittenByte * targetBytes)) {
      return false;
    }
    List<Integer> oldestFirst =
        IntStream.range(0, segments.size())
            .boxed()
            .filter(index -> segments.get(index).firstPosition() < backlog.position())
            .sorted(Comparator.comparingLong(index -> segments.get(index).firstPosition()))
            .toList();
    long written = 0;
    for (int taken = 1; taken <= oldestFirst.size(); taken++) {
      int index = oldestFirst.get(taken - 1);
      SegmentBacklog segment = segments.get(index);
      // A copy costs more than its bytes, since it will be made again.
      written += hasLittle(index) ? LITTLE_DIVISOR * segment.copyBytes() : segment.weightBytes();
      long keptFrom =
          taken < oldestFirst.size()
              ? segments.get(oldestFirst.get(taken)).firstPosition()
              : backlog.position();
      if (backlog.logBytes() - (backlog.position() - keptFrom)
          >= logPerWrittenByte * Math.max(targetBytes, written)) {
        return true;
      }
    }
    return false;
  }

  /** Neighbours that have little overflow are copied along, as they would soon be due in turn. */
  private Step toShortenLog() {
    int first = backlog.oldest();
    if (!hasLittle(first)) {
      return one(Step.Kind.MERGE, first, Step.Reason.LOG);
    }
    int end = first + 1;
    long bytes = segments.get(first).tally().recordBytes();
    while (first > 0 && hasLittle(first - 1) && bytes < targetBytes) {
      bytes += segments.get(--first).tally().recordBytes();
    }
    while (end < segments.size() && hasLittle(end) && bytes < targetBytes) {
      bytes += segments.get(end++).tally().recordBytes();
    }
    return new Step(Step.Kind.COPY, first, end, Step.Reason.LOG);
  }

  /** For a volume that is nearly full: the step that frees the most, due or not. */
  Step toFreeSpace() {
    long freed = backlog.sum(SegmentBacklog::storedFreedBytes);
    return freed > backlog.logBytes()
        ? toFree(SegmentBacklog::freedBytes)
        : one(Step.Kind.MERGE, backlog.oldest(), Step.Reason.LOG);
  }

  /** A copy helps only where a few keys have been written again and again. */
  private Step toShortenChains(int index, Step.Reason reason) {
    Tally tally = segments.get(index).tally();
    boolean copies = hasLittle(index) && tally.keyCount() <= tally.recordCount() / 2;
    return one(copies ? Step.Kind.COPY : Step.Kind.MERGE, index, reason);
  }

  private boolean hasLittle(int index) {
    SegmentBacklog segment = segments.get(index);
    return segment.copyBytes() + segment.storedFreedBytes()
        <= Math.min(1, thresholds.byteShare()) / LITTLE_DIVISOR * segment.weightBytes();
  }

  private static Step one(Step.Kind kind, int index, Step.Reason reason) {
    return new Step(kind, index, index + 1, reason);
  }
}
