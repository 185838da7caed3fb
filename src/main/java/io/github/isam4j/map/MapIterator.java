package io.github.isam4j.map;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Walks a view of the map in batches, each read by a cursor that is closed at once. So it needs no
 * closing, and holds no generation however long it lives.
 */
final class MapIterator<T> implements Iterator<T> {
  // Batches start small for those who want only the first few, and grow to hide the seek.
  private static final int FIRST_BATCH_ENTRIES = 4;
  private static final int MAX_BATCH_ENTRIES = 1024;
  private static final int MAX_BATCH_BYTES = 256 * 1024;
  private static final byte[] UNREAD = {};

  private final ByteIndex index;
  private final boolean readsValues;
  private final BiFunction<byte[], byte[], T> decode;

  /** Keys and values in turn. */
  private final Deque<byte[]> batch = new ArrayDeque<>();

  /** What lies past the batch, or null if that has reached the end. */
  private @Nullable MapBounds rest;

  private int batchEntries = FIRST_BATCH_ENTRIES;
  private byte @Nullable [] removableKey;

  MapIterator(
      ByteIndex index,
      MapBounds bounds,
      boolean readsValues,
      BiFunction<byte[], byte[], T> decode) {
    this.index = index;
    this.rest = bounds;
    this.readsValues = readsValues;
    this.decode = decode;
  }

  @Override
  public boolean hasNext() {
    if (batch.isEmpty() && rest != null) {
      rest = readBatch(rest);
    }
    return !batch.isEmpty();
  }

  private @Nullable MapBounds readBatch(MapBounds bounds) {
    List<byte[]> read = new ArrayList<>(); // Apart, so that a failed read can be tried again.
    MapBounds past = null;
    long bytes = 0;
    try (ByteIndex.Entries cursor = index.scan(bounds)) {
      while (past == null && cursor.next()) {
        byte[] key = cursor.key();
        byte[] value = readsValues ? cursor.value() : UNREAD;
        read.add(key);
        read.add(value);
        bytes += key.length + value.length;
        if (read.size() == 2 * batchEntries || bytes >= MAX_BATCH_BYTES) {
          past = bounds.from(key, false);
        }
      }
    }
    batch.addAll(read);
    batchEntries = Math.min(MAX_BATCH_ENTRIES, 4 * batchEntries);
    return past;
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    byte[] key = batch.remove();
    removableKey = key;
    return decode.apply(key, batch.remove());
  }

  @Override
  public void remove() {
    if (removableKey == null) {
      throw new IllegalStateException("Each remove() needs a next() before it");
    }
    index.delete(removableKey);
    removableKey = null;
  }

  /** Claims no size, unlike a collection's default, since that may change on the way. */
  Spliterator<T> spliterator(int moreCharacteristics) {
    return Spliterators.spliteratorUnknownSize(
        this,
        Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT | moreCharacteristics);
  }
}
