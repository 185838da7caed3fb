package io.github.isam4j.repair;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.UncheckedStream;
import io.github.isam4j.storage.PageLayout;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;

/**
 * The stream of a segment that may be damaged, short, missing or foreign. It serves the pages that
 * are intact, and throws for each of the others. It maps nothing, since a bad sector under a
 * mapping may kill the JVM. For one thread.
 */
final class DamagedSegment implements ByteStream, AutoCloseable {

  private final Segment segment;
  private final PageLayout layout;
  private final UncheckedStream unchecked;
  private final Losses losses;
  private final ValueCheck values = new ValueCheck();
  private long length;
  private long lastIntactPage = -1;
  private boolean reported;

  // A last page that has no checksum of its own, but matches the one that the manifest has.
  private long tailStart;
  private long tailEnd;

  public DamagedSegment(IndexContainer container, SegmentId id, Losses losses) {
    this.layout = id.layout();
    this.losses = losses;
    Segment found = null;
    try {
      found = container.openUnchecked(id);
    } catch (CorruptIndexException missing) {
      report(missing);
    }
    try (var cleanup = new Cleanup()) {
      this.segment = cleanup.add(new FailingSegment(container.path().resolve(id.name()), found));
      this.unchecked = new UncheckedStream(segment, layout);
      cleanup.dismiss();
    }
    this.length = unchecked.wholeLength();
  }

  /** Sets the length of a finished stream, and reports its damaged pages. */
  public void expectFinished(long streamLength, Progress progress) {
    length = streamLength;
    reportBadPages(StreamEnd.finished(layout, length).segmentBytes(), progress);
  }

  /**
   * Reports the damaged pages of a stream that may have grown beyond a length, and returns whether
   * the page in which that length ends matches its checksum.
   */
  public boolean expectUnfinished(long streamLength, int tailChecksum, Progress progress) {
    long start = (streamLength - 1) / layout.payloadBytes() * layout.payloadBytes();
    reportBadPages(layout.segmentPosition(streamLength - 1) + 1, progress);
    if (unchecked.wholeLength() < streamLength) {
      return false;
    } else if (StreamEnd.unfinished(segment, layout, streamLength).tailChecksum() != tailChecksum) {
      losses.addDamage(badPage(start / layout.payloadBytes()));
      reported = true;
      return false;
    }
    tailStart = start;
    tailEnd = streamLength;
    return true;
  }

  private void reportBadPages(long expectedBytes, Progress progress) {
    long foundBytes = segment.sizeBytes();
    if (foundBytes < expectedBytes) {
      report(
          new CorruptIndexException(
              segment.path().toString(),
              foundBytes,
              "expected at least " + expectedBytes + " bytes, found " + foundBytes));
    }
    long pageCount = Math.min(foundBytes, expectedBytes) / layout.pageBytes();
    for (long page = 0, first = 0; page <= pageCount; page++) {
      progress.handle(layout.pageBytes());
      if (page == pageCount || unchecked.isIntact(page)) {
        if (first < page) {
          String problem = "pages %d to %d do not match their checksums".formatted(first, page - 1);
          losses.addDamage(
              first == page - 1 ? badPage(first) : corrupt(first * layout.payloadBytes(), problem));
          reported = true;
        }
        first = page + 1;
      }
    }
  }

  /** Reports what a reader has run into, unless the report has this segment already. */
  public void report(CorruptIndexException damage) {
    if (!reported) {
      losses.addDamage(damage);
      reported = true;
    }
  }

  /** The bytes as they lie, for what has a checksum of its own. */
  public UncheckedStream unchecked() {
    return unchecked;
  }

  /** Throws unless all of a value can be read. */
  public void requireValue(Entry entry) {
    values.require(entry);
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
    if (position < 0 || position >= length) {
      throw corrupt(length, "expected more data, found the end");
    }
    long end = length;
    long page = position / layout.payloadBytes();
    if (position >= tailStart && position < tailEnd) {
      end = tailEnd;
    } else if (page == lastIntactPage || unchecked.isIntact(page)) {
      lastIntactPage = page;
    } else {
      throw badPage(page);
    }
    return unchecked.readWithinPage(
        position, target, offset, (int) Math.min(maxLength, end - position));
  }

  private CorruptIndexException badPage(long page) {
    return corrupt(page * layout.payloadBytes(), "page " + page + " does not match its checksum");
  }

  @Override
  public CorruptIndexException corrupt(long position, String problem) {
    return unchecked.corrupt(position, problem);
  }

  @Override
  public void close() {
    segment.close();
  }
}
