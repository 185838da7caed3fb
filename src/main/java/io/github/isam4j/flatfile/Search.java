package io.github.isam4j.flatfile;

import io.github.isam4j.Cursor;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.scan.Place;
import io.github.isam4j.flatfile.scan.RecordScanner;
import io.github.isam4j.flatfile.scan.ScanException;
import java.util.Arrays;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Walks the postings in a range of keys, and reads their records. For one thread. */
final class Search extends Spliterators.AbstractSpliterator<Row> implements AutoCloseable {
  private final Source source;
  private final ColumnIndex index;
  private final KeyRange keys;
  private final RecordScanner record;

  /** Null once there is nothing more to find. */
  private @Nullable Cursor<byte[], byte[]> postings;

  private Search(
      IndexView<byte[], byte[]> stored,
      Source source,
      ColumnIndex index,
      KeyRange keys,
      boolean isReversed) {
    super(Long.MAX_VALUE, ORDERED | NONNULL | IMMUTABLE);
    this.source = source;
    this.index = index;
    this.keys = keys;
    this.record = source.probe();
    if (keys.isEmpty()) {
      source.file.requireOpen(); // A search that reads nothing must fail after a close too.
    } else {
      Range<byte[]> range = Posting.covering(index.id(), keys);
      this.postings = stored.scan(isReversed ? range.reversed() : range);
    }
  }

  static Search start(
      IndexView<byte[], byte[]> stored, Source source, ColumnIndex index, Match match) {
    KeyRange keys = keysOf(stored, source, index, match);
    return new Search(stored, source, index, keys, match.isReversed);
  }

  private static KeyRange keysOf(
      IndexView<byte[], byte[]> stored, Source source, ColumnIndex index, Match match) {
    var bounds = new Bounds(index);
    KeyRange invalid = bounds.asInvalidCell(match);
    if (invalid != null) {
      // A cell with this very text comes before what another spelling would make of the value.
      try (var cells = new Search(stored, source, index, invalid, false)) {
        if (cells.nextPosting() != null) {
          return invalid;
        }
      }
    }
    KeyRange keys = bounds.of(match);
    if (match.kind != Match.Kind.FLOOR) {
      return keys;
    }
    try (var below = new Search(stored, source, index, keys, true)) {
      byte[] highest = below.highestKey();
      return highest == null ? new KeyRange(keys.low, keys.low) : KeyRange.only(highest);
    }
  }

  /** Keys that are cut alike lie in file order, so each of them must be read. */
  private byte @Nullable [] highestKey() {
    byte[] posting = nextPosting();
    if (posting == null || !Posting.isCut(posting)) {
      return posting == null ? null : Posting.key(posting);
    }
    byte[] highest = read(posting);
    while ((posting = nextPosting()) != null && Posting.hasKey(posting, highest)) {
      byte[] key = read(posting);
      highest = Arrays.compareUnsigned(key, highest) > 0 ? key : highest;
    }
    return highest;
  }

  long count() {
    long count = 0;
    while (nextPosting() != null) {
      count++;
    }
    return count;
  }

  @Override
  public boolean tryAdvance(Consumer<? super Row> action) {
    byte[] posting = nextPosting();
    if (posting != null) {
      read(posting);
      action.accept(new Row(record.position(), record.text(), record.cells(), source.columns));
    }
    return posting != null;
  }

  @Override
  public @Nullable Spliterator<Row> trySplit() {
    return null;
  }

  private byte @Nullable [] nextPosting() {
    while (postings != null && postings.next()) {
      byte[] posting = postings.key();
      if (!Posting.isCut(posting) || keys.contains(read(posting))) {
        return posting;
      }
    }
    close();
    return null;
  }

  /** Moves to a posting's record and returns its whole key, which must be what was indexed. */
  private byte[] read(byte[] posting) {
    long position = Posting.position(posting);
    try {
      if (record.seek(new Place(position, 0)).next() && record.kind() == RecordScanner.Kind.ROW) {
        byte[] key = index.keyOf(record.keyCell(index.column()));
        if (Posting.hasKey(posting, key)) {
          return key;
        }
      }
    } catch (ScanException e) {
      // It was well formed when it was indexed.
    }
    throw new FileChangedException(
        source.file.path(), "the record at byte " + position + " is not the one that was there");
  }

  @Override
  public void close() {
    if (postings != null) {
      postings.close();
      postings = null;
    }
  }
}
