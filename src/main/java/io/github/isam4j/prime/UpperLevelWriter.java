package io.github.isam4j.prime;

import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes the upper levels over a last level. Where the index keeps its number of levels, only the
 * segments above those that have changed are written. Each is synced. For one thread and one run.
 */
public final class UpperLevelWriter {
  private static final int COPY_BYTES = 64 << 10;

  private final NewSegments out;
  private final Shape shape;
  private final List<DescribedSegment> lastLevel;

  /** The last level has at least one segment, and its first has the empty key for its low. */
  public UpperLevelWriter(NewSegments out, Shape shape, List<DescribedSegment> lastLevel) {
    this.out = out;
    this.shape = shape;
    this.lastLevel = lastLevel;
  }

  /** Writes all upper levels: so many as the shape says, or as the last level has segments for. */
  public PrimeSummary writeAll(int levels) {
    int parentCount = 1 << (shape.levelsOver(lastLevel.size(), levels) - 2);
    List<Integer> childCounts = new ArrayList<>();
    // Two for each, and any extension segments spread evenly.
    long places = Math.max(lastLevel.size(), 2L * parentCount);
    for (int parent = 0, taken = 0; parent < parentCount; parent++) {
      int end = (int) Math.min(lastLevel.size(), places * (parent + 1) / parentCount);
      childCounts.add(end - taken);
      taken = end;
    }
    return write(childCounts, null, new BitSet());
  }

  /** Writes what must change in the upper levels of a prime area for it to have this last level. */
  public PrimeSummary update(PrimeSummary old) {
    List<Integer> childCounts = new ArrayList<>();
    var unchanged = new BitSet();
    for (int oldFirst = 0, first = 0, parent = 0; parent < old.childCounts().size(); parent++) {
      // A new segment goes to the parent that had its lowest key.
      int oldEnd = oldFirst + old.childCounts().get(parent);
      int end = first;
      while (end < lastLevel.size()
          && (oldEnd == old.segments().size()
              || Arrays.compareUnsigned(
                      lastLevel.get(end).summary().low(), old.segments().get(oldEnd).low())
                  < 0)) {
        end++;
      }
      unchanged.set(
          parent,
          lastLevel.subList(first, end).stream()
              .map(child -> child.summary().entries())
              .toList()
              .equals(
                  old.segments().subList(oldFirst, oldEnd).stream()
                      .map(SegmentSummary::entries)
                      .toList()));
      childCounts.add(end - first);
      oldFirst = oldEnd;
      first = end;
    }
    return keepsItsLevels(old, childCounts)
        ? write(childCounts, old, unchanged)
        : writeAll(Shape.UNSET);
  }

  /**
   * The index gains a level when its last level has doubled, and loses one when that has halved. It
   * also spreads its segments again when one parent has so many that each step would copy much.
   */
  private boolean keepsItsLevels(PrimeSummary old, List<Integer> childCounts) {
    int count = lastLevel.size();
    int wanted = shape.levelsOver(count, Shape.UNSET);
    boolean suits =
        wanted == old.levelCount()
            || (shape.levels() == Shape.UNSET
                && wanted < old.levelCount()
                && count > childCounts.size());
    return suits
        && old.fanOut() == shape.fanOutOrDefault()
        && Collections.max(childCounts) <= 2 * (count / childCounts.size() + 2 + Math.sqrt(count));
  }

  private PrimeSummary write(
      List<Integer> childCounts, @Nullable PrimeSummary old, BitSet unchanged) {
    int lowest = Integer.numberOfTrailingZeros(childCounts.size());
    var keys = new UpperLevels(lastLevel, childCounts, shape.fanOutOrDefault());
    List<List<FinishedSegment>> levels = new ArrayList<>();
    for (int level = 0; level <= lowest; level++) {
      List<FinishedSegment> files = new ArrayList<>();
      int parentsBelow = 1 << (lowest - level);
      for (int number = 0, first = 0; number < 1 << level; number++) {
        List<DescribedSegment> children =
            level < lowest ? List.of() : lastLevel.subList(first, first + childCounts.get(number));
        first += children.size();
        if (old != null
            && unchanged.nextClearBit(number * parentsBelow) >= (number + 1) * parentsBelow) {
          files.add(old.upperLevels().get(level).get(number));
        } else {
          Consumer<SegmentWriter> content =
              level < lowest
                  ? keys.segment(level, number)::write
                  : writer -> copyTables(children, writer);
          files.add(out.write(SegmentId.levelKind(level), content));
        }
      }
      levels.add(files);
    }
    List<SegmentSummary> segments = lastLevel.stream().map(DescribedSegment::summary).toList();
    return new PrimeSummary(
        shape.fanOutOrDefault(),
        segments,
        padding(2 * childCounts.size(), old),
        levels,
        childCounts);
  }

  private static void copyTables(List<DescribedSegment> children, SegmentWriter writer) {
    for (DescribedSegment child : children) {
      long sizeBytes = child.summary().tableBytes();
      byte[] piece = new byte[(int) Math.min(COPY_BYTES, sizeBytes)];
      for (long done = 0; done < sizeBytes; done += piece.length) {
        int count = (int) Math.min(piece.length, sizeBytes - done);
        child.tables().read(child.tablesStart() + done, piece, 0, count);
        writer.write(piece, 0, count);
      }
    }
  }

  private List<FinishedSegment> padding(int segmentCount, @Nullable PrimeSummary old) {
    List<FinishedSegment> padding = new ArrayList<>();
    for (int i = 0; i < segmentCount - lastLevel.size(); i++) {
      padding.add(
          old != null && i < old.padding().size()
              ? old.padding().get(i)
              : out.write(shape.lastLevelKind(), writer -> {}));
    }
    return padding;
  }
}
