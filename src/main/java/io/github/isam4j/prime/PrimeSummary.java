package io.github.isam4j.prime;

import io.github.isam4j.compression.StoredDictionary;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the manifest records of a prime area.
 *
 * @param fanOut how many keys of an upper level have one key in the level above
 * @param segments the last level's segments that answer for keys, in key order
 * @param padding empty segments that bring the last level up to twice the level above
 * @param upperLevels the segments of each upper level, level 0 first
 * @param childCounts for each segment of the level above the last, how many segments it describes
 */
public record PrimeSummary(
    int fanOut,
    List<SegmentSummary> segments,
    List<FinishedSegment> padding,
    List<List<FinishedSegment>> upperLevels,
    List<Integer> childCounts) {

  public int levelCount() {
    return upperLevels.size() + 1;
  }

  /** The segments by which the last level is more than twice the level above. */
  public int extensionCount() {
    return segments.size() + padding.size() - 2 * childCounts.size();
  }

  public long entryCount() {
    return segments.stream().mapToLong(SegmentSummary::entryCount).sum();
  }

  /** The count of a segment of format 1 is an estimate, but each entry takes at least a byte. */
  public long maxEntryCount() {
    return segments.stream()
        .mapToLong(segment -> segment.counted() ? segment.entryCount() : segment.entries().length())
        .sum();
  }

  public long entryBytes() {
    return segments.stream().mapToLong(SegmentSummary::entryBytes).sum();
  }

  /** See {@link SegmentSummary#storedBytes}. */
  public long storedBytes() {
    return segments.stream().mapToLong(SegmentSummary::storedBytes).sum();
  }

  /**
   * The keys and values as the user gave them, for each byte that they and the dictionaries take.
   */
  public double compressionRatio() {
    long sizeBytes = storedBytes();
    for (StoredDictionary dictionary : dictionaries()) {
      sizeBytes += dictionary.file().sizeBytes() + dictionary.spare().sizeBytes();
    }
    return sizeBytes == 0 ? 1 : (double) entryBytes() / sizeBytes;
  }

  public List<StoredDictionary> dictionaries() {
    Set<StoredDictionary> all = new LinkedHashSet<>();
    for (SegmentSummary segment : segments) {
      all.addAll(segment.coding().dictionaries());
    }
    return List.copyOf(all);
  }

  /** The share of the last level's pages that entries take. */
  public double occupancy() {
    long pagedBytes =
        Stream.concat(segments.stream().map(SegmentSummary::entries), padding.stream())
            .mapToLong(FinishedSegment::sizeBytes)
            .sum();
    return (double) segments.stream().mapToLong(SegmentSummary::clusterBytes).sum() / pagedBytes;
  }

  /** All segments, from level 0 down. */
  public List<FinishedSegment> files() {
    List<FinishedSegment> files = new ArrayList<>();
    upperLevels.forEach(files::addAll);
    files.addAll(padding);
    segments.forEach(segment -> files.addAll(segment.files()));
    for (StoredDictionary dictionary : dictionaries()) {
      files.addAll(dictionary.files());
    }
    return files;
  }

  public void write(ByteSink out) {
    out.writeVarint(fanOut).writeVarint(levelCount());
    upperLevels.forEach(level -> level.forEach(file -> file.write(out)));
    childCounts.forEach(out::writeVarint);
    segments.forEach(segment -> segment.write(out));
    padding.forEach(file -> file.write(out));
  }

  /** Whether a stored summary has the same level 0, which every change writes anew. */
  public boolean hasTopOf(StreamReader in) {
    return in.readVarint("a fan-out", Shape.MIN_FAN_OUT, Integer.MAX_VALUE) == fanOut
        && in.readVarint("levels", Shape.MIN_LEVELS, Shape.MAX_LEVELS) == levelCount()
        && FinishedSegment.read(in).equals(upperLevels.get(0).get(0));
  }

  public static PrimeSummary read(StreamReader in) {
    int fanOut = (int) in.readVarint("a fan-out", Shape.MIN_FAN_OUT, Integer.MAX_VALUE);
    int levelCount = (int) in.readVarint("levels", Shape.MIN_LEVELS, Shape.MAX_LEVELS);
    List<List<FinishedSegment>> upperLevels = new ArrayList<>();
    for (int level = 0; level < levelCount - 1; level++) {
      upperLevels.add(in.readList(1 << level, FinishedSegment::read));
    }
    List<Integer> childCounts =
        in.readList(1 << (levelCount - 2), any -> in.readCount("a number of segments"));
    long count = childCounts.stream().mapToLong(Integer::longValue).sum();
    List<SegmentSummary> segments = in.readList(count, SegmentSummary::read);
    boolean ascend = count > 0 && segments.get(0).low().length == 0;
    for (int i = 1; i < count; i++) {
      ascend &= Arrays.compareUnsigned(segments.get(i - 1).low(), segments.get(i).low()) < 0;
    }
    if (!ascend) {
      throw in.corrupt("expected segments whose keys ascend from the empty key, found others");
    }
    List<FinishedSegment> padding =
        in.readList(2L * childCounts.size() - count, FinishedSegment::read);
    return new PrimeSummary(fanOut, segments, padding, upperLevels, childCounts);
  }
}
