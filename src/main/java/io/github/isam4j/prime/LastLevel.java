package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.storage.Page;

/** The open segments of the last level, and where in them each cluster lies. For any thread. */
final class LastLevel implements AutoCloseable {
  /** The level above: a boundary key and a pointer for each cluster. */
  private final Boundaries clusters;

  private final ByteStream.OfSegment[] segments;
  private final int payloadBytes;

  LastLevel(Boundaries clusters, ByteStream.OfSegment[] segments) {
    this.clusters = clusters;
    this.segments = segments;
    this.payloadBytes = segments[0].pages().layout().payloadBytes();
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      ByteStream segment = segmentOf(cluster);
      if (startOf(cluster) >= segment.length()) {
        throw segment.corrupt(segment.length(), "expected another cluster, found the end");
      }
    }
  }

  /** An empty level has no cluster that the other methods could be asked about. */
  boolean isEmpty() {
    return clusters.count() == 0;
  }

  Boundaries boundaries() {
    return clusters;
  }

  int payloadBytes() {
    return payloadBytes;
  }

  ByteStream.OfSegment firstSegment() {
    return segments[0];
  }

  boolean hasRows(int cluster) {
    return clusters.hasRows(cluster);
  }

  ByteStream.OfSegment segmentOf(int cluster) {
    return segments[Boundaries.segmentOf(clusters.pointer(cluster))];
  }

  long startOf(int cluster) {
    return Boundaries.positionOf(clusters.pointer(cluster));
  }

  long endOf(int cluster) {
    if (cluster + 1 < clusters.count()) {
      long next = clusters.pointer(cluster + 1);
      if (Boundaries.segmentOf(next) == Boundaries.segmentOf(clusters.pointer(cluster))) {
        return Boundaries.positionOf(next);
      }
    }
    return segmentOf(cluster).length();
  }

  /** Where in its segment's stream the cluster's first page starts. */
  long pageStartOf(int cluster) {
    return startOf(cluster) - startInPage(cluster);
  }

  int startInPage(int cluster) {
    return (int) (startOf(cluster) % payloadBytes);
  }

  Page pinFirstPage(int cluster) {
    return segmentOf(cluster).pages().pin(startOf(cluster) / payloadBytes);
  }

  /** What the segments take, with their checksums and padding. */
  long pagedBytes() {
    long bytes = 0;
    for (ByteStream.OfSegment segment : segments) {
      bytes += segment.pages().end().segmentBytes();
    }
    return bytes;
  }

  void forgetChecks() {
    for (ByteStream.OfSegment segment : segments) {
      segment.pages().forgetChecks();
    }
  }

  @Override
  public void close() {
    for (ByteStream.OfSegment segment : segments) {
      segment.pages().close();
    }
  }
}
