package io.github.isam4j.repair;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Checkpoint;
import io.github.isam4j.overflow.Clusters;
import io.github.isam4j.overflow.FrameScan;
import io.github.isam4j.overflow.LogReader;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.overflow.Recovery;
import io.github.isam4j.overflow.Trailer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads what it can of a damaged overflow: each frame that matches its own checksum, and of the
 * others the records in intact pages that something leads to. The records of any one key come out
 * from old to new. For one thread and one run.
 */
public final class OverflowSalvage implements AutoCloseable {
  private static final int WINDOW_BYTES = 4096;

  /** A segment, with its two streams at the positions of the log. */
  private record Part(DamagedSegment segment, ByteStream checked, ByteStream unchecked) {}

  private final IndexContainer container;
  private final GenerationId generation;
  private final Losses losses;
  private final Progress progress;
  private final Consumer<Entry> out;
  private final Cleanup segments = new Cleanup();

  /** By where they start. */
  private final NavigableMap<Long, Part> parts = new TreeMap<>();

  private @Nullable ChainSalvage chains;

  /** Where the last stretch that could not be read in sequence ends, or 0. */
  private long holeEnd;

  public OverflowSalvage(
      IndexContainer container,
      GenerationId generation,
      Losses losses,
      Progress progress,
      Consumer<Entry> out) {
    this.container = container;
    this.generation = generation;
    this.losses = losses;
    this.progress = progress;
    this.out = out;
  }

  /**
   * Reads the segments that a manifest names.
   *
   * @param clusters null if their boundaries are not known
   * @return the clusters that may have lost a record, or null if any may
   */
  public @Nullable BitSet read(OverflowSummary summary, @Nullable Clusters clusters) {
    ChainSalvage followed =
        clusters == null ? null : new ChainSalvage(clusters, this::recordAt, out);
    chains = followed;
    boolean genuine = true;
    long start = OverflowState.START;
    for (int number = 0; number < summary.ends().size(); number++) {
      OverflowSummary.End vouched = summary.ends().get(number);
      long end = start + vouched.length() - SegmentHeader.BYTES;
      DamagedSegment segment = open(generation.overflowSegment(number));
      boolean tailMatches =
          segment.expectUnfinished(vouched.length(), vouched.tailChecksum(), progress);
      if (number < summary.ends().size() - 1) {
        segment.unchecked().limitTo(vouched.length());
      }
      readSegment(segment, start, end);
      // Sound frames that are not the manifest's come from a copy that has gone its own way.
      genuine &=
          tailMatches || start == end || holeEnd > Math.max(start, end - generation.pageBytes());
      start = end;
    }
    Chains checkpoint = readCheckpoint(summary, clusters);
    if (!genuine) {
      return null;
    } else if (followed == null) {
      return holeEnd == 0 ? new BitSet() : null;
    } else if (checkpoint == null) {
      return followed.staleClusters(holeEnd);
    }
    followed.leadUpTo(checkpoint);
    return followed.staleClusters(holeEnd > summary.checkpointPosition() ? holeEnd : 0);
  }

  /** Reads the segments that are there, for want of a manifest. Any key may have lost a record. */
  public void readUnlisted() {
    List<String> names = container.storage().list();
    long latestStart = OverflowState.START;
    for (int number = 0; number <= names.size(); number++) {
      SegmentId id = generation.overflowSegment(number);
      if (names.contains(id.name())) {
        DamagedSegment segment = open(id);
        long start = findStart(segment, latestStart);
        readSegment(segment, start, start);
        latestStart = start + Math.max(0, segment.length() - SegmentHeader.BYTES);
      }
    }
  }

  /**
   * A segment may start before the end of the one before, whose last commits it then repeats. Its
   * first trailer tells where, by matching its checksum at only one position.
   */
  private long findStart(DamagedSegment segment, long latestStart) {
    ByteStream stream =
        new Recovery.Shifted(segment.unchecked(), latestStart - SegmentHeader.BYTES);
    try {
      var in = new StreamReader(stream, latestStart, WINDOW_BYTES);
      long position = new FrameScan(stream, generation.salt()).endOfRecords(latestStart);
      for (long back = 0; latestStart - back >= OverflowState.START; back++) {
        in.seek(position + 1);
        if (Trailer.readAfterTag(in, generation.salt(), position - back) != null) {
          return latestStart - back;
        }
        progress.handle(0);
      }
      return latestStart;
    } catch (CorruptIndexException noFrame) {
      return latestStart;
    }
  }

  private DamagedSegment open(SegmentId id) {
    return segments.add(new DamagedSegment(container, id, losses));
  }

  /** Commits reach at least to {@code vouchedEnd}. After that, only to the last trailer. */
  private void readSegment(DamagedSegment segment, long start, long vouchedEnd) {
    long shift = start - SegmentHeader.BYTES;
    var part =
        new Part(
            segment,
            new Recovery.Shifted(segment, shift),
            new Recovery.Shifted(segment.unchecked(), shift));
    parts.put(start, part);
    var frames = new FrameScan(part.unchecked, generation.salt());
    for (long position = start; position < Math.max(vouchedEnd, part.unchecked.length()); ) {
      long soundEnd = frames.endOfSoundFrames(position);
      var records = new LogReader(part.unchecked, generation.salt(), position, soundEnd);
      while (records.next() != null) {
        accept(records.record());
      }
      long trailer = frames.nextTrailer(soundEnd);
      position = trailer >= 0 ? trailer + Trailer.BYTES : vouchedEnd;
      if (position <= soundEnd) {
        return; // The end, or a commit that a crash has cut short.
      }
      segment.report(part.checked.corrupt(soundEnd, "the commit that starts here is unreadable"));
      readLeadingRecords(part, soundEnd, position);
      holeEnd = position;
    }
  }

  private void readLeadingRecords(Part part, long start, long end) {
    var records = new LogReader(part.checked, generation.salt(), start, end);
    while (true) {
      try {
        Entry entry = records.next();
        if (entry == null) {
          return;
        }
        part.segment.requireValue(entry);
      } catch (CorruptIndexException reportedWithItsFrame) {
        return;
      }
      accept(records.record());
    }
  }

  private void accept(OverflowRecord record) {
    if (chains != null) {
      chains.leadUpTo(record);
    }
    out.accept(record.entry());
  }

  private OverflowRecord recordAt(long position) {
    Part part = Objects.requireNonNull(parts.floorEntry(position)).getValue();
    OverflowRecord record = new OverflowRecord(part.checked).moveTo(position);
    part.segment.requireValue(record.entry());
    return record;
  }

  private @Nullable Chains readCheckpoint(OverflowSummary summary, @Nullable Clusters clusters) {
    long position = summary.checkpointPosition();
    if (position == 0) {
      return null;
    }
    DamagedSegment segment = open(generation.checkpoint(position));
    segment.expectFinished(summary.checkpointLength(), progress);
    if (clusters == null) {
      return null;
    }
    try {
      var heads = new Chains(clusters);
      Checkpoint.read(segment, position, heads);
      return heads;
    } catch (CorruptIndexException e) {
      segment.report(e);
      return null;
    }
  }

  @Override
  public void close() {
    segments.close();
  }
}
