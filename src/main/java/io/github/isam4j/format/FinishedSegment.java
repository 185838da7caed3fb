package io.github.isam4j.format;

import io.github.isam4j.storage.StreamEnd;

/** A segment that will never grow, and the length of its stream, as the manifest lists them. */
public record FinishedSegment(SegmentId id, long length) {
  /** No position in a segment or in the log is larger, so sums of a few never overflow. */
  public static final long MAX_LENGTH = 1L << 56;

  public String name() {
    return id.name();
  }

  public StreamEnd end() {
    return StreamEnd.finished(id.layout(), length);
  }

  /** With its checksums and the padding of its last page. */
  public long sizeBytes() {
    return end().segmentBytes();
  }

  public void write(ByteSink out) {
    id.write(out);
    out.writeVarint(length);
  }

  public static FinishedSegment read(StreamReader in) {
    return new FinishedSegment(SegmentId.read(in), readLength(in));
  }

  public static long readLength(StreamReader in) {
    return in.readVarint("a segment's length", SegmentHeader.BYTES, MAX_LENGTH);
  }
}
