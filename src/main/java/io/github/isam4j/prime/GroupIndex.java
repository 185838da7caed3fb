package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.support.CacheSlots;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Leads a lookup to the {@link Group} that has its key, so that it reads a few cache lines of the
 * page and no more. A {@link ClusterTable} keeps the index of its clusters while the cache has
 * room, and a cluster enters it at its first lookup. Without it a lookup hops through its cluster's
 * groups, and takes about 40% longer. Any thread may call.
 *
 * <p>A key's <em>digit</em> is its first bits after the prefix that its whole cluster has. So
 * digits ascend with their keys, but may tie. A <em>post</em> is the lowest digit that is above all
 * of a group's, and then the place where that group ends.
 */
final class GroupIndex {
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  private static final int SLOTS_PER_LINE = 8;

  // A cluster's slots. The first is the prefix's length plus one. It is written last.
  private static final int PREFIX = 0;
  private static final int BOUNDARY_HEAD = PREFIX + 1;
  private static final int FIRST_POST = BOUNDARY_HEAD + 1;
  private static final int POSTS = 19; // Enough for the groups of a default page.
  private static final int SLOTS = FIRST_POST + POSTS;

  /** A cluster of no more entries is quick to hop through. */
  private static final int FEW_ENTRIES = 8;

  private static final int MAX_LENGTH = 1 << 30;

  /** Enough for a place in the largest page. */
  private static final int PLACE_BITS = 16;

  private static final long NO_POST = Long.MAX_VALUE;

  private GroupIndex() {}

  /** Loads a cluster's posts ahead of {@link #spanOf}, for {@link KeyBatch#keep}. */
  static long prefetch(ClusterTable table, int cluster) {
    long[] slots = table.groupIndex;
    int first = cluster * SLOTS;
    return slots == null
        ? 0
        : slots[first]
            + slots[first + SLOTS_PER_LINE]
            + slots[first + 2 * SLOTS_PER_LINE]
            + slots[first + SLOTS - 1];
  }

  /** The groups of its cluster in which a key can be. */
  static Span spanOf(ClusterTable table, int cluster, byte[] key) {
    long start = table.startOf(cluster);
    long[] slots = slotsOf(table);
    if (slots == null) {
      return new Span(start, table.endOf(cluster), table.keys.commonPrefix(key, cluster));
    }
    int first = cluster * SLOTS;
    if ((long) SLOT.getAcquire(slots, first + PREFIX) == 0) {
      learn(table, cluster, slots, first);
    }
    int prefixLength = (int) slots[first + PREFIX] - 1;
    long head = Keys.head(key, prefixLength, key.length);
    long differing = head ^ slots[first + BOUNDARY_HEAD];
    // A group whose post is lower ends below the key. One whose post has this digit may end in a
    // tie.
    long above = post(head, 0);
    int next = firstPostFrom(slots, first + FIRST_POST, above);
    int beyond = next;
    while (beyond < first + SLOTS && slots[beyond] < above + (1 << PLACE_BITS)) {
      beyond++;
    }
    return new Span(
        next == first + FIRST_POST ? start : start + placeOf(slots[next - 1]),
        beyond == first + SLOTS || slots[beyond] == NO_POST
            ? table.endOf(cluster)
            : start + placeOf(slots[beyond]),
        differing == 0
            ? table.keys.commonPrefix(key, cluster)
            : prefixLength + Long.numberOfLeadingZeros(differing) / Byte.SIZE);
  }

  /** Counts in two rounds. Unlike halving, that loads all cache lines side by side. */
  private static int firstPostFrom(long[] slots, int firstPost, long lowest) {
    long fours = 0;
    for (int post = 3; post < POSTS; post += 4) {
      fours += (slots[firstPost + post] - lowest) >>> 63;
    }
    int low = firstPost + 4 * (int) fours;
    long ones = 0;
    for (int post = 0; post < 3; post++) {
      ones += (slots[low + post] - lowest) >>> 63;
    }
    return low + (int) ones;
  }

  /** Reads the groups that end within the cluster's first page. */
  private static void learn(ClusterTable table, int cluster, long[] slots, int first) {
    int prefixLength =
        cluster + 1 < table.keys.count() ? table.keys.commonPrefix(cluster, cluster + 1) : 0;
    long start = table.startOf(cluster);
    long end = Math.min(table.endOf(cluster), table.pageStartOf(cluster) + table.payloadBytes);
    var last = new Entry();
    var reader = new GroupReader(ReadBuffer.forCursor(table.entries), last);
    reader.moveTo(table.entries, start, table.endOf(cluster));
    long[] posts = new long[POSTS];
    int count = 0;
    while (reader.skipToGroup() && reader.groupEnd() < end) {
      reader.walkToLastInGroup();
      posts = count < posts.length ? posts : Arrays.copyOf(posts, 2 * count);
      long head = Keys.head(last.keyArray(), prefixLength, last.keyLength());
      posts[count++] = post(head, reader.groupEnd() - start);
    }
    for (int post = 0; post < POSTS; post++) {
      slots[first + FIRST_POST + post] =
          post < count ? posts[post * Math.max(POSTS, count) / POSTS] : NO_POST;
    }
    slots[first + BOUNDARY_HEAD] = table.keys.head(cluster, prefixLength);
    SLOT.setRelease(slots, first + PREFIX, prefixLength + 1L);
  }

  /** Two bits stay free, so that differences of posts keep their sign. */
  private static long post(long head, long place) {
    return ((head >>> (PLACE_BITS + 2)) + 1) << PLACE_BITS | place;
  }

  private static int placeOf(long post) {
    return (int) post & ((1 << PLACE_BITS) - 1);
  }

  /** Where pages wait for the device, the room is better spent on more tables. */
  private static boolean pays(ClusterTable table) {
    return table.fitsInMemory()
        || table.rankOf(table.count) - table.rankOf(0) > (long) FEW_ENTRIES * table.count;
  }

  /** Returns null where the budget has no room. Of two threads that race, one wastes its work. */
  private static long @Nullable [] slotsOf(ClusterTable table) {
    long[] slots = table.groupIndex;
    long length = (long) table.count * SLOTS;
    CacheSlots<ClusterTable> cache = table.segment.tables;
    if (slots == null
        && length <= MAX_LENGTH
        && pays(table)
        && cache.account().hasRoomFor(length * Long.BYTES)) {
      slots = new long[(int) length];
      table.groupIndex = slots;
      cache.resize(table.number, table, table.heapBytes());
    }
    return slots;
  }
}
