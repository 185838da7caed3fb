package io.github.isam4j.reorganize;

import io.github.isam4j.compression.CompressionBudget;
import io.github.isam4j.compression.Compressor;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.prime.LastLevelWriter;
import io.github.isam4j.prime.SegmentSize;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.GenerationOpener;
import io.github.isam4j.view.Generations;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;

/** The parts of an open index that the Reorganizer works with, and its settings. */
public record Workshop(
    IndexContainer container,
    Generations generations,
    GenerationOpener opener,
    Committer committer,
    Cache.Account cache,
    SegmentSize segmentSize,
    long sortBudgetBytes,
    Progress.Listener listener) {

  /** A step must fit several times into a small volume. */
  private static final int STEPS_PER_VOLUME = 8;

  ExternalSorter newSorter() {
    return new ExternalSorter(container, sortBudgetBytes);
  }

  /**
   * Compressed values that the writer is given must use this index's dictionaries. Only a load
   * takes a second thread.
   */
  LastLevelWriter newWriter(NewSegments out, Shape shape, boolean forLoad, Progress progress) {
    Executor helper = forLoad ? ForkJoinPool.commonPool() : coding -> {};
    return new LastLevelWriter(
        out,
        shape,
        () ->
            new Compressor(
                out,
                CompressionBudget.of(sortBudgetBytes, cache.budgetBytes()),
                true,
                helper,
                progress),
        progress);
  }

  Shape shape() {
    return generations.manifest().shape();
  }

  /** The size of a new segment, for an index of so many bytes on a volume that has so many left. */
  long targetBytes(long indexBytes, long usableBytes) {
    long onVolume =
        (indexBytes + Math.min(FinishedSegment.MAX_LENGTH, usableBytes)) / STEPS_PER_VOLUME;
    return Math.min(
        segmentSize.targetBytes(indexBytes), Math.max(segmentSize.tinyBytes(), onVolume));
  }

  long targetBytes(long indexBytes) {
    return targetBytes(indexBytes, container.storage().usableBytes());
  }
}
