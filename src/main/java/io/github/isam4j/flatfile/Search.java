package io.github.isam4j.flatfile;

import io.github.isam4j.Cursor;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.key.TextKey;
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
  private final Target target;
  private final RecordScanner record;

  /** Whether the keys may be those of an earlier reading of numbers and dates. */
  private final boolean isOutdated;

  /** Null once there is nothing more to find. */
  private @Nullable Cursor<byte[], byte[]> postings;

  private Search(Source source, ColumnIndex index, boolean isOutdated, Target target) {
    super(Long.MAX_VALUE, ORDERED | NONNULL | IMMUTABLE);
    this.source = source;
    this.index = index;
    this.isOutdated = isOutdated && !index.key().type().isText();
    this.target = target;
    this.record = source.probe();
  }

  static Search start(
      IndexView<byte[], byte[]> stored,
      Source source,
      ColumnIndex index,
      boolean isOutdated,
      Match match) {
    Opener opener =
        (target, isReversed) ->
            new Search(source, index, isOutdated, target).over(stored, isReversed);
    return opener.open(targetOf(opener, new Bounds(index), match), match.isReversed);
  }

  private interface Opener {
    Search open(Target target, boolean isReversed);
  }

  private Search over(IndexView<byte[], byte[]> stored, boolean isReversed) {
    if (target.keys().isEmpty()) {
      source.file.requireOpen(); // A search that reads nothing must fail after a close too.
    } else {
      Range<byte[]> range = Posting.covering(index.id(), target.keys());
      postings = stored.scan(isReversed ? range.reversed() : range);
    }
    return this;
  }

  private static Target targetOf(Opener opener, Bounds bounds, Match match) {
    KeyRange invalid = bounds.asInvalidCell(match);
    if (invalid != null) {
      // A cell with this very text comes before what another spelling would make of the value.
      try (var cells = opener.open(Target.of(invalid), false)) {
        if (cells.nextPosting() != null) {
          return cells.target;
        }
      }
    }
    Target target = bounds.of(match);
    if (match.kind != Match.Kind.FLOOR) {
      return target;
    }
    try (var below = opener.open(target, true)) {
      byte[] highest = below.highestKey();
      byte[] low = target.keys().low;
      return target.narrowedTo(highest == null ? new KeyRange(low, low) : KeyRange.only(highest));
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
      if (isWanted(posting)) {
        return posting;
      }
    }
    close();
    return null;
  }

  private boolean isWanted(byte[] posting) {
    boolean isNearEnd = target.needsCells() && !target.certain().contains(Posting.key(posting));
    if (!isNearEnd && !isOutdated && !Posting.isCut(posting)) {
      return true;
    }
    return target.keys().contains(read(posting))
        && (!isNearEnd || target.includes(index.read(cell(), index.spellings()).moment()));
  }

  private String cell() {
    return TextKey.trim(record.keyCell(index.column()));
  }

  /** Moves to a posting's record and returns its whole key, which must be what was indexed. */
  private byte[] read(byte[] posting) {
    long position = Posting.position(posting);
    try {
      if (record.seek(new Place(position, 0)).next() && record.kind() == RecordScanner.Kind.ROW) {
        byte[] key = index.keyOf(cell());
        if (isOutdated || Posting.hasKey(posting, key)) {
          return key;
        }
        byte[] invalid = ColumnIndex.invalidKey(cell());
        if (index.flaw() != null && Posting.hasKey(posting, invalid)) {
          return invalid;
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
