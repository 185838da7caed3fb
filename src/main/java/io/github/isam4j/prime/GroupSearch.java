package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.storage.Page;
import org.jspecify.annotations.Nullable;

/**
 * Looks a key up in a {@link Span} of {@link Group}s, mostly of one, without rebuilding any stored
 * key.
 */
final class GroupSearch {
  private static final int ABOVE = -1;

  /** A group with its first key, and the rest of the cache line in which it starts. */
  private static final int GROUP_REACH_BYTES = 320;

  private GroupSearch() {}

  /** Asks for the first two groups. A constant length spares the loop its overhead. */
  static void prefetch(Page page, long pageStart, Span span) {
    int start = (int) (span.start() - pageStart);
    page.prefetch(start, GROUP_REACH_BYTES);
    if (span.end() - span.start() > GROUP_REACH_BYTES) {
      page.prefetch(start + GROUP_REACH_BYTES, GROUP_REACH_BYTES);
    }
  }

  /**
   * The page is the one in which the span starts. The result has no key, and is good until this
   * thread's next lookup.
   */
  static @Nullable Entry find(ByteStream stream, long pageStart, Page page, Span span, byte[] key) {
    var window = new ReadBuffer(ReadBuffer.threadBuffer(), stream, span.end());
    window.fillFrom(page, pageStart, span.start());
    try {
      return findGroup(window, span, key);
    } catch (IndexOutOfBoundsException e) {
      throw Group.malformed(stream, span.start());
    }
  }

  /** Hops from one first key to the next, and searches the last group that is not above the key. */
  private static @Nullable Entry findGroup(ReadBuffer window, Span span, byte[] key) {
    long start = span.start();
    long end = span.end();
    int boundaryBytes = span.boundaryBytes();
    long entries = start;
    int size = 0;
    int length = 0;
    int matched = 0;
    for (long group = start;
        group < end && (size == 0 || matched < key.length);
        group = entries + size) {
      int at = window.fetch(group, Group.LONG_BYTES);
      if (window.bytes[at] == Group.PADDING) {
        break;
      }
      long lengths = Group.readLengths(window.bytes, at);
      int shared = Group.drop(lengths);
      int suffix = Group.suffix(lengths);
      long suffixStart = group + Group.encodedBytes(lengths);
      if (Group.size(lengths) == 0 || suffixStart + suffix + Group.size(lengths) > end) {
        throw Group.malformed(window.stream(), group);
      }
      at = window.fetch(suffixStart, suffix);
      int same =
          shared > boundaryBytes ? boundaryBytes : match(window.bytes, at, suffix, key, shared);
      if (same == ABOVE) {
        break;
      }
      entries = suffixStart + suffix;
      size = Group.size(lengths);
      length = shared + suffix;
      matched = same;
    }
    return size == 0 ? null : findEntry(window, entries, size, length, matched, key);
  }

  /**
   * Walks a group whose first key has a length, of which so much matches the wanted key.
   *
   * <p>A stored key that shares more with its predecessor than the wanted key does is still too
   * low, and one that shares less is too high. Only one that shares just as much needs comparing.
   */
  private static @Nullable Entry findEntry(
      ReadBuffer window,
      long entries,
      int groupSize,
      int firstLength,
      int firstMatched,
      byte[] key) {
    int from = window.fetch(entries, Group.copiedBytes(groupSize));
    byte[] bytes = window.bytes;
    int length = firstLength;
    int matched = firstMatched;
    int wantedRank = rank(matched, matched < key.length ? key[matched] : 0);
    for (int at = from, to = from + Group.copiedBytes(groupSize); at < to; ) {
      int drop = Group.shortDrop(bytes, at);
      int suffix = Group.shortSuffix(bytes, at);
      int size = Group.shortSize(bytes, at);
      int suffixStart = at + Group.SHORT_BYTES;
      if (drop == Group.NOT_SHORT) {
        long lengths = Group.readLengths(bytes, at);
        drop = Group.drop(lengths);
        suffix = Group.suffix(lengths);
        size = Group.size(lengths);
        suffixStart = at + Group.encodedBytes(lengths);
      }
      int shared = length - drop;
      if (rank(shared, bytes[suffixStart]) >= wantedRank) {
        matched = shared < matched ? ABOVE : match(bytes, suffixStart, suffix, key, shared);
        if (matched == ABOVE) {
          return null;
        } else if (matched == key.length) {
          return valueAt(window, suffixStart + suffix, size);
        }
        wantedRank = rank(matched, key[matched]);
      }
      length = shared + suffix;
      at = suffixStart + suffix + size;
    }
    return null;
  }

  private static Entry valueAt(ReadBuffer window, int offset, int length) {
    var entry = new Entry();
    if (offset + length <= window.sizeBytes()) {
      entry.setValue(window.bytes, offset, length);
    } else {
      entry.setValue(window.stream(), window.positionOf(offset), length);
    }
    return entry;
  }

  /**
   * Compares a stored suffix with the key from an offset on, a word at a time. Returns how many
   * leading bytes the two whole keys share, or {@link #ABOVE} if the stored one is the higher.
   */
  private static int match(byte[] bytes, int from, int suffix, byte[] key, int offset) {
    int comparable = Math.min(suffix, key.length - offset);
    for (int done = 0; done < comparable; done += Long.BYTES) {
      long stored = Keys.word(bytes, from + done);
      long wanted = Keys.head(key, offset + done, key.length);
      int same = Long.numberOfLeadingZeros(stored ^ wanted) / Byte.SIZE;
      if (same < Math.min(Long.BYTES, comparable - done)) {
        return Long.compareUnsigned(stored, wanted) > 0 ? ABOVE : offset + done + same;
      }
    }
    return suffix > comparable ? ABOVE : offset + suffix;
  }

  /**
   * Orders keys by how they part from a common predecessor. One comparison of ranks passes over a
   * key that is too low, which saves a branch that no processor could predict.
   */
  private static int rank(int sharedBytes, byte firstOwnByte) {
    return (firstOwnByte & 0xFF) - (sharedBytes << Byte.SIZE);
  }
}
