package io.github.isam4j.sort;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import org.jspecify.annotations.Nullable;

/**
 * Sorted entries in a temporary segment. Each is its key's length, its value's length plus one (so
 * 0 for a tombstone), the key and the value. A run is never synced: a crash makes it worthless.
 */
record Run(IndexContainer container, FinishedSegment file) {
  /** The heap that reading a run takes: a page in the pool, and a window as large. */
  static long readerBytes(int pageBytes) {
    return 2L * pageBytes;
  }

  static Run write(IndexContainer container, int pageBytes, EntrySource sorted, Progress progress) {
    SegmentId id = SegmentId.run(pageBytes);
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.delete(id));
      FinishedSegment file;
      try (SegmentWriter out = container.create(id)) {
        writeEntries(sorted, out, pageBytes, progress);
        file = out.finish();
      }
      cleanup.dismiss();
      return new Run(container, file);
    }
  }

  private static void writeEntries(
      EntrySource sorted, SegmentWriter out, int batchBytes, Progress progress) {
    var batch = new ByteSink();
    for (Entry entry = sorted.next(); entry != null; entry = sorted.next()) {
      batch.writeVarint(entry.keyLength()).writeVarint(entry.valueLength() + 1L);
      batch.write(entry.keyArray(), 0, entry.keyLength());
      if (batch.size() + entry.valueLength() < batchBytes) {
        batch.writeValueOf(entry);
      } else {
        out.write(batch);
        out.writeValueOf(entry);
        batch.clear();
      }
      progress.handle(entry.sizeBytes());
    }
    out.write(batch);
  }

  Reader open() {
    return new Reader(container.open(file, PageBuffer.pooled(file.id().pageBytes())));
  }

  void delete() {
    container.delete(file.id());
  }

  static final class Reader implements EntrySource, AutoCloseable {
    private final PagedSegment pages;
    private final StreamReader in;
    private final long end;
    private final Entry entry = new Entry();

    private Reader(PagedSegment pages) {
      this.pages = pages;
      this.in =
          new StreamReader(ByteStream.of(pages), SegmentHeader.BYTES, pages.layout().pageBytes());
      this.end = pages.end().length();
    }

    @Override
    public @Nullable Entry next() {
      if (in.position() == end) {
        return null;
      }
      int keyLength = in.readKeyLength();
      int valueLength = (int) in.readVarint("a value's length", 0, Entry.MAX_VALUE_BYTES + 1) - 1;
      in.readEntry(entry, keyLength, valueLength);
      return entry;
    }

    @Override
    public void close() {
      pages.close();
    }
  }
}
