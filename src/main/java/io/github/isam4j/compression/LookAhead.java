package io.github.isam4j.compression;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * A batch of the entries that are about to be written, from which samples can be drawn. Values that
 * are coded already stay so. A large entry is not copied, but ends the batch. For one thread.
 */
final class LookAhead implements EntrySource {
  /** Small enough to be an ordinary object for any garbage collector. */
  private static final int CHUNK_BYTES = 256 << 10;

  private static final int FIRST_CHUNK_BYTES = 4 << 10;

  /** A sample is made of slices: neighbouring values of about so many bytes, or a part of one. */
  private static final int SLICE_BYTES = Sample.MAX_PART_BYTES / 2;

  /** Fewer are coded before another thread would have started. */
  private static final int MIN_CHUNKS_FOR_HELPER = 8;

  /** A dictionary that some of the batch's values are coded with, and how many bytes they have. */
  static final class InUse {
    final CodedValue decoder;
    long valueBytes;

    private InUse(CodedValue decoder) {
      this.decoder = decoder;
    }
  }

  private final long budgetBytes;
  private final boolean keepsCodes;
  private final List<Chunk> chunks = new ArrayList<>();
  private final List<InUse> inUse = new ArrayList<>();
  private final Entry entry = new Entry();
  private final Entry stored = new Entry();

  /** The source's present entry, which comes after all chunks. */
  private @Nullable Entry uncopied;

  private long entryCount;
  private long valueBytes;

  /**
   * For each slice: its chunk, its first entry's offset there, and where in that value it starts.
   */
  private int[] slices = new int[48];

  private int sliceCount;
  private int drawnCount;
  private int openSliceBytes;
  private final SplittableRandom random = new SplittableRandom(0);

  // Where the next entry is read.
  private int chunk;
  private Chunk.@Nullable Reader reader;

  /** The {@link #chunk}, for the helper to stop at. */
  private volatile int readerChunk;

  /** Unless it keeps the codes, coded values are decoded as they are copied. */
  LookAhead(long budgetBytes, boolean keepsCodes) {
    this.budgetBytes = budgetBytes;
    this.keepsCodes = keepsCodes;
  }

  /** Takes the next entries of a source, without its tombstones. Returns false if it has none. */
  boolean fill(EntrySource source, Progress progress) {
    for (long usedBytes = 0; usedBytes < budgetBytes && uncopied == null; ) {
      Entry next = source.next();
      if (next == null) {
        break;
      }
      progress.handle(next.sizeBytes());
      if (!next.isTombstone()) {
        usedBytes += add(next, budgetBytes - usedBytes);
      }
    }
    moveTo(0, 0);
    return entryCount > 0;
  }

  private int add(Entry next, long roomBytes) {
    CodedValue coded = keepsCodes && next.valueStream() instanceof CodedValue value ? value : null;
    int decoder = coded == null ? Chunk.PLAIN : noteUse(coded);
    Entry value = coded == null ? next : coded.stored();
    int sizeBytes = Chunk.bytesFor(next, value);
    entryCount++;
    valueBytes += next.valueLength();
    if (sizeBytes > Math.max(FIRST_CHUNK_BYTES, roomBytes)) {
      uncopied = next;
      openSliceBytes = 0;
      addSlices(chunks.size(), 0, next.valueLength());
      return 0;
    }
    int offset = chunkFor(sizeBytes).add(next, value, decoder);
    addSlices(chunks.size() - 1, offset, next.valueLength());
    return sizeBytes;
  }

  private int noteUse(CodedValue coded) {
    int number = inUse.size() - 1;
    while (number >= 0 && !inUse.get(number).decoder.dictionary().equals(coded.dictionary())) {
      number--;
    }
    if (number < 0) {
      number = inUse.size();
      inUse.add(new InUse(coded.over(stored)));
    }
    inUse.get(number).valueBytes += coded.length();
    return number;
  }

  private Chunk chunkFor(int sizeBytes) {
    Chunk last = chunks.isEmpty() ? null : chunks.get(chunks.size() - 1);
    if (last == null || last.roomBytes() < sizeBytes) {
      int usual = last == null ? FIRST_CHUNK_BYTES : Math.min(CHUNK_BYTES, 2 * last.capacity());
      // A large entry gets a chunk of its own size, so that little of any chunk stays empty.
      last = new Chunk(sizeBytes > CHUNK_BYTES / 8 ? sizeBytes : Math.max(usual, sizeBytes));
      chunks.add(last);
    }
    return last;
  }

  /** A long value has slices of its own. A short one joins the open slice, or starts the next. */
  private void addSlices(int inChunk, int at, int length) {
    boolean isLong = length > Sample.MAX_PART_BYTES;
    for (int from = 0;
        from < length && (isLong || (from == 0 && openSliceBytes == 0));
        from += Sample.MAX_PART_BYTES) {
      if (3 * sliceCount == slices.length) {
        slices = Arrays.copyOf(slices, 2 * slices.length);
      }
      slices[3 * sliceCount] = inChunk;
      slices[3 * sliceCount + 1] = at;
      slices[3 * sliceCount++ + 2] = from;
    }
    openSliceBytes = openSliceBytes + length >= SLICE_BYTES ? 0 : openSliceBytes + length;
  }

  long entryCount() {
    return entryCount;
  }

  /** As the user gave them. */
  long valueBytes() {
    return valueBytes;
  }

  List<InUse> dictionariesInUse() {
    return inUse;
  }

  /**
   * Adds slices at random, none of which was drawn before, until the sample has so many bytes or
   * none is left. Only before the first call of {@link #next}.
   */
  void draw(Sample sample, long wantedBytes) {
    for (; sample.sizeBytes() < wantedBytes && drawnCount < sliceCount; drawnCount++) {
      int drawn = 3 * random.nextInt(drawnCount, sliceCount);
      addSlice(sample, slices[drawn], slices[drawn + 1], slices[drawn + 2]);
      System.arraycopy(slices, 3 * drawnCount, slices, drawn, 3);
    }
    moveTo(0, 0);
  }

  private void addSlice(Sample sample, int inChunk, int at, int from) {
    moveTo(inChunk, at);
    Entry first = Objects.requireNonNull(next());
    int sizeBytes = Math.min(Sample.MAX_PART_BYTES, first.valueLength() - from);
    sample.add(first, from, sizeBytes);
    while (from == 0 && sizeBytes < SLICE_BYTES && hasCopyLeft()) {
      Entry more = readCopy();
      if (more.valueLength() > Sample.MAX_PART_BYTES) {
        break;
      } else if (more.valueLength() > 0) {
        sample.add(more, 0, more.valueLength());
        sizeBytes += more.valueLength();
      }
    }
  }

  /**
   * Offers a helper to code the batch from its end, while the reader codes from its start. Neither
   * waits for the other: the reader takes each chunk as it finds it. Only after the last sample.
   */
  void codeAhead(ValueCoder coder, Executor helper) {
    if (chunks.size() < MIN_CHUNKS_FOR_HELPER) {
      return;
    }
    int decoder = inUse.size();
    inUse.add(new InUse(coder.decoderOver(stored)));
    try {
      helper.execute(
          () -> {
            ValueCoder own = coder.copy();
            for (int last = chunks.size() - 1; last > readerChunk; last--) {
              chunks.get(last).code(own, decoder);
            }
          });
    } catch (RejectedExecutionException | OutOfMemoryError refused) {
      // The reader does it all.
    }
  }

  @Override
  public @Nullable Entry next() {
    return hasCopyLeft() ? readCopy() : chunk++ == chunks.size() ? uncopied : null;
  }

  private void moveTo(int newChunk, int offset) {
    chunk = newChunk;
    readerChunk = newChunk;
    reader = chunk < chunks.size() ? chunks.get(chunk).readFrom(offset) : null;
  }

  private boolean hasCopyLeft() {
    if (reader != null && !reader.hasNext()) {
      moveTo(chunk + 1, 0);
    }
    return reader != null;
  }

  private Entry readCopy() {
    int decoder = Objects.requireNonNull(reader).next(entry);
    if (decoder == Chunk.PLAIN) {
      return entry;
    }
    stored.setValueOf(entry);
    return inUse.get(decoder).decoder.decodeInto(entry);
  }
}
