package io.github.isam4j.sort;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A k-way merge on a binary heap. Of equal keys, only the newest source's entry comes out. */
public final class Merge implements EntrySource {
  private final Input[] heap;
  private int size;
  private boolean topWasReturned;

  private Merge(List<EntrySource> sources) {
    heap = new Input[sources.size()];
    for (int age = 0; age < sources.size(); age++) {
      var input = new Input(sources.get(sources.size() - 1 - age), age);
      if (input.advance()) {
        heap[size++] = input;
      }
    }
    for (int i = size / 2 - 1; i >= 0; i--) {
      siftDown(i);
    }
  }

  /** Merges sources, oldest first, each of which has strictly ascending keys. */
  public static EntrySource of(List<EntrySource> sources) {
    return sources.size() == 1 ? sources.get(0) : new Merge(sources);
  }

  @Override
  public @Nullable Entry next() {
    if (topWasReturned && size > 0) {
      advance(0);
    }
    topWasReturned = true;
    if (size == 0) {
      return null;
    }
    // Any older entry for the top's key is one of its children, or comes up to be one.
    for (int child = 1; child <= 2; child++) {
      while (child < size && heap[child].compareKeyTo(heap[0]) == 0) {
        advance(child);
      }
    }
    return heap[0].entry;
  }

  private void advance(int place) {
    if (!heap[place].advance()) {
      heap[place] = heap[--size];
    }
    siftDown(place);
  }

  private void siftDown(int start) {
    Input input = heap[start];
    int place = start;
    for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && heap[child + 1].precedes(heap[child])) {
        child++;
      }
      if (input.precedes(heap[child])) {
        break;
      }
      heap[place] = heap[child];
      place = child;
    }
    if (place != start) {
      heap[place] = input;
    }
  }

  private static final class Input {
    private final EntrySource source;
    private final int age;
    private Entry entry = new Entry();

    /** Decides most comparisons without a look at the keys. */
    private long keyHead;

    Input(EntrySource source, int age) {
      this.source = source;
      this.age = age;
    }

    boolean advance() {
      Entry next = source.next();
      if (next == null) {
        return false;
      }
      entry = next;
      keyHead = Keys.head(next.keyArray(), 0, next.keyLength());
      return true;
    }

    int compareKeyTo(Input other) {
      return keyHead != other.keyHead
          ? Long.compareUnsigned(keyHead, other.keyHead)
          : entry.compareKeyTo(other.entry);
    }

    boolean precedes(Input other) {
      int order = compareKeyTo(other);
      return order != 0 ? order < 0 : age < other.age;
    }
  }
}
