package io.github.isam4j.compression;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.StreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the manifest records of how the values of one segment are stored. They are plain up to the
 * first section.
 *
 * @param tried whether compression was on when the segment was written, even if nothing shrank
 * @param savedBytes by how much the values are smaller than the user gave them
 */
public record Coding(boolean tried, List<Section> sections, long savedBytes) {
  public static final Coding NONE = new Coding(false, List.of(), 0);

  /**
   * The clusters from a position in the segment up to the next section.
   *
   * @param dictionary null where their values are plain
   */
  public record Section(long start, @Nullable StoredDictionary dictionary) {}

  /** Whether writing the segment again, with compression on or off, would make no difference. */
  public boolean suits(boolean compressed) {
    return compressed ? tried : sections.isEmpty();
  }

  public List<StoredDictionary> dictionaries() {
    return sections.isEmpty()
        ? List.of()
        : sections.stream().map(Section::dictionary).filter(Objects::nonNull).distinct().toList();
  }

  public void write(ByteSink out) {
    out.writeVarint(tried ? 1L + sections.size() : 0);
    for (Section section : sections) {
      out.writeVarint(2 * section.start + (section.dictionary == null ? 0 : 1));
      if (section.dictionary != null) {
        section.dictionary.write(out);
      }
    }
    if (tried) {
      out.writeSigned(savedBytes);
    }
  }

  /** Reads the coding of a segment whose stream has a length. */
  public static Coding read(StreamReader in, long segmentLength) {
    int count = in.readCount("a number of sections") - 1;
    if (count < 0) {
      return NONE;
    }
    List<Section> sections = new ArrayList<>();
    for (long earliest = SegmentHeader.BYTES; sections.size() < count; ) {
      long start = in.readVarint("the start of a section", 2 * earliest, 2 * segmentLength - 1);
      sections.add(new Section(start / 2, start % 2 == 0 ? null : StoredDictionary.read(in)));
      earliest = start / 2 + 1;
    }
    long savedBytes = in.readSigned();
    if (savedBytes < -segmentLength || savedBytes > FinishedSegment.MAX_LENGTH) {
      throw in.corrupt("expected the bytes that compression saves, found " + savedBytes);
    }
    return new Coding(true, sections, savedBytes);
  }
}
