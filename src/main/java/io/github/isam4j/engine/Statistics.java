package io.github.isam4j.engine;

import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Tally;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.View;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** An index's shape and size at one moment. {@code IndexStats} says what each part means. */
public record Statistics(
    int pageBytes,
    List<Integer> segmentsPerLevel,
    int extensionSegments,
    List<Long> entriesPerLevel,
    double occupancy,
    boolean compressed,
    double compressionRatio,
    List<OfSegment> segments,
    int overflowSegments,
    long overflowRecords,
    long longestChain,
    List<Long> chainLengthHistogram,
    long bytesOnDisk,
    long reorganizations,
    SinceOpen sinceOpen) {

  /** A segment of the last level, and its part of the overflow. */
  public record OfSegment(long entries, long bytes, long overflowRecords, long overflowBytes) {}

  /** What has happened since the index was opened. */
  public record SinceOpen(
      long failedReorganizations, long bytesWritten, long cacheBytes, Duration writersDelayed) {}

  static Statistics of(
      View view, Manifest manifest, long bytesOnDisk, long reorganizations, SinceOpen sinceOpen) {
    PrimeArea prime = view.prime();
    PrimeSummary summary = prime.summary();
    List<OfSegment> segments = new ArrayList<>();
    long longestChain = 0;
    long[] histogram = new long[Long.SIZE];
    for (int index = 0; index < prime.segmentCount(); index++) {
      SegmentSummary segment = summary.segments().get(index);
      Chains chains = view.generation.chains(index);
      Tally tally = chains.tally();
      segments.add(
          new OfSegment(
              segment.entryCount(),
              segment.entries().sizeBytes(),
              tally.recordCount(),
              tally.recordBytes()));
      for (int cluster = 0; cluster < prime.segment(index).clusterCount(); cluster++) {
        long length = chains.lengthOf(cluster);
        longestChain = Math.max(longestChain, length);
        histogram[bitsOf(length)]++;
      }
    }
    return new Statistics(
        summary.upperLevels().get(0).get(0).id().pageBytes(),
        IntStream.range(0, summary.levelCount()).mapToObj(level -> 1 << level).toList(),
        summary.extensionCount(),
        prime.entriesPerLevel(),
        summary.occupancy(),
        manifest.shape().compressed(),
        summary.compressionRatio(),
        List.copyOf(segments),
        view.generation.log.segmentCount(view.generation.firstPosition(), view.position()),
        view.deleted().count() + segments.stream().mapToLong(OfSegment::overflowRecords).sum(),
        longestChain,
        Arrays.stream(histogram, 0, bitsOf(longestChain) + 1).boxed().toList(),
        bytesOnDisk,
        reorganizations,
        sinceOpen);
  }

  private static int bitsOf(long length) {
    return Long.SIZE - Long.numberOfLeadingZeros(length);
  }
}
