package io.github.isam4j.reorganize;

import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.compression.Sections;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.prime.DescribedSegment;
import io.github.isam4j.prime.LastLevelWriter;
import io.github.isam4j.prime.SegmentReader;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.sort.Merge;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a bulk load until it is committed. They go through an {@link ExternalSorter}.
 * While they come in order, and the index has no entry among them, what the sorter would spill is
 * written as finished segments instead. If that holds to the end, the commit only has to name
 * those. If not, they serve as the oldest run. For one thread.
 */
public final class Load implements AutoCloseable {
  private final Workshop shop;
  private final Shape shape;
  private final NewSegments segments;
  private final LastLevelWriter writer;
  private final Cleanup readers = new Cleanup();
  private final ExternalSorter sorter;

  /** What is safely in the finished segments. */
  private List<LastLevelWriter.Flushed> written = List.of();

  // The first and the last key that those have.
  private byte @Nullable [] firstKey;
  private byte[] lastKey = Keys.EMPTY;

  /** False once the entries have turned out not to suit, or a write has failed. */
  private boolean writesSegments = true;

  public Load(Workshop shop) {
    this.shop = shop;
    this.shape = shop.shape();
    this.segments = shop.committer().newSegments();
    this.writer = shop.newWriter(segments, shape, true, Progress.silent("load"));
    this.sorter =
        new ExternalSorter(shop.container(), shop.sortBudgetBytes(), ForkJoinPool.commonPool());
    sorter.offerAscendingRunsTo(this::tryWrite);
  }

  /** Copies an entry in. After a failure the load is as it was, without this entry. */
  public void add(Entry entry) {
    sorter.add(entry);
  }

  /** Takes a run whose keys ascend, from the first through the last, unless it does not suit. */
  private boolean tryWrite(EntrySource run, byte[] first, byte[] last) {
    boolean suits =
        writesSegments
            && sorter.tombstoneCount() == 0
            && shape.textbookLevels(0, 0) == Shape.UNSET
            && (firstKey == null || Keys.isBelow(lastKey, first))
            && hasNoEntry(firstKey == null ? first : lastKey, last);
    writesSegments = false;
    if (suits) {
      long targetBytes =
          shop.targetBytes(
              shop.generations().view().prime().summary().entryBytes() + sorter.addedBytes());
      writer.write(run, (finished, entries, clusters, bytes) -> bytes >= targetBytes);
      written = writer.flush();
      firstKey = firstKey == null ? first : firstKey;
      lastKey = last;
      writesSegments = true;
    }
    return suits;
  }

  private boolean hasNoEntry(byte[] first, byte[] last) {
    return shop.generations()
        .read(view -> view.scan(first, Keys.successor(last), false).next() == null);
  }

  /** About how many entries and bytes it adds, if all its keys are new. */
  long valueCount() {
    return sorter.valueCount();
  }

  long addedBytes() {
    return sorter.addedBytes();
  }

  /**
   * Ends the input, and returns all of it as finished segments if it can; or else none. No other
   * write may come until the load is committed.
   */
  List<DescribedSegment> finishSegments() {
    byte[] first = firstKey;
    if (first == null || !sorter.offerRest() || !writesSegments || !hasNoEntry(first, lastKey)) {
      return List.of();
    }
    List<DescribedSegment> finished = writer.takeSegments();
    writer.finishTables();
    return finished;
  }

  /** The highest key of the finished segments. */
  byte[] lastKey() {
    return lastKey;
  }

  /** Ends the input, and returns it in key order. For a load without finished segments. */
  EntrySource sorted(Progress progress) {
    if (written.isEmpty()) {
      return sorter.sorted(progress);
    }
    List<EntrySource> parts = new ArrayList<>();
    written.forEach(part -> parts.add(lazily(part)));
    return Merge.of(List.of(EntrySource.concat(parts), sorter.sorted(progress)));
  }

  /** Has one segment open at a time. */
  private EntrySource lazily(LastLevelWriter.Flushed part) {
    return new EntrySource() {
      private @Nullable SegmentReader reader;

      @Override
      public @Nullable Entry next() {
        if (reader == null) {
          readers.close();
          PageBuffer buffer = PageBuffer.pooled(2L * part.id().pageBytes());
          reader =
              new SegmentReader(
                  ByteStream.of(
                      readers.add(shop.container().open(part.id(), segment -> part.end(), buffer))),
                  new Sections(
                      part.coding(),
                      stored ->
                          DictionaryHandle.keeping(
                              stored, () -> stored.load(shop.container(), stored.file()))));
        }
        return reader.next();
      }
    };
  }

  /** The segments that this has created. The commit adds its own, and hands them over together. */
  NewSegments segments() {
    return segments;
  }

  /** Deletes all that no manifest has named. Never fails. */
  @Override
  public void close() {
    try (segments;
        readers;
        sorter) {
      writer.close();
    }
  }
}
