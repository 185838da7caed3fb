package io.github.isam4j.prime;

import io.github.isam4j.compression.CompressionBudget;
import io.github.isam4j.compression.Compressor;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes a whole prime area from sorted entries, as a new index, a backup or a salvage needs it.
 */
public final class PrimeWriter {
  private PrimeWriter() {}

  /**
   * Writes and syncs all levels. The estimates choose the levels and spread the entries; wrong ones
   * do no other harm.
   *
   * @param sorted has strictly ascending keys; its tombstones are left out
   */
  public static PrimeSummary write(
      NewSegments out,
      Shape shape,
      EntrySource sorted,
      long expectedCount,
      long expectedBytes,
      Progress progress) {
    int levels = shape.textbookLevels(expectedCount, expectedBytes);
    try (var writer =
        new LastLevelWriter(
            out,
            shape,
            () -> new Compressor(out, CompressionBudget.DEFAULT, false, coding -> {}, progress),
            progress)) {
      writer.write(
          sorted,
          levels != Shape.UNSET
              ? LastLevelWriter.Cuts.byCount(expectedCount, levels, shape)
              : LastLevelWriter.Cuts.bySize(
                  expectedBytes, SegmentSize.DEFAULT.targetBytes(expectedBytes)));
      List<DescribedSegment> segments = new ArrayList<>(writer.takeSegments());
      if (segments.isEmpty()) {
        segments.add(writer.writeEmpty(Keys.EMPTY));
      }
      segments.set(0, segments.get(0).withLow(Keys.EMPTY));
      writer.finishTables();
      return new UpperLevelWriter(out, shape, segments).writeAll(levels);
    }
  }
}
