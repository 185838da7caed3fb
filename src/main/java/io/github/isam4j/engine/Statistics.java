package io.github.isam4j.engine;

import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.View;
import java.util.Arrays;
import java.util.List;

/** An index's shape and size at one moment. {@code IndexStats} says what each part means. */
public record Statistics(
    CodecNames codecs,
    int pageBytes,
    List<Integer> segmentsPerLevel,
    List<Long> entriesPerLevel,
    double occupancy,
    int overflowSegments,
    long overflowRecords,
    long longestChain,
    List<Long> chainLengthHistogram,
    long bytesOnDisk,
    long reorganizations,
    long failedReorganizations) {

  static Statistics of(View view, Manifest manifest, long bytesOnDisk, long failureCount) {
    long longestChain = 0;
    long[] histogram = new long[Long.SIZE];
    for (int cluster = 0; cluster < view.prime().clusterCount(); cluster++) {
      long length = view.overflow().chainLength(cluster, view.state());
      longestChain = Math.max(longestChain, length);
      histogram[bitsOf(length)]++;
    }
    return new Statistics(
        manifest.codecs(),
        view.generation.id.pageBytes(),
        view.prime().summary().segmentLengths().stream().map(List::size).toList(),
        view.prime().entriesPerLevel(),
        view.prime().occupancy(),
        view.overflow().usedSegmentCount(view.state()),
        view.state().recordCount(),
        longestChain,
        Arrays.stream(histogram, 0, bitsOf(longestChain) + 1).boxed().toList(),
        bytesOnDisk,
        manifest.reorganizations(),
        failureCount);
  }

  private static int bitsOf(long length) {
    return Long.SIZE - Long.numberOfLeadingZeros(length);
  }
}
