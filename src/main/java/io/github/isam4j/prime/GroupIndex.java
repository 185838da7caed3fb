package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.support.HeapBudget;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Leads a lookup to the {@link Group} that has its key, so that it reads a few cache lines of the
 * page and no more. This is a cache, which a cluster enters at its first lookup. All indexes of a
 * JVM share one budget, and past it a lookup hops through its cluster's groups. Any thread may
 * call.
 *
 * <p>A key's <em>digit</em> is its first bits after the prefix that its whole cluster has. So
 * digits ascend with their keys, but may tie. A signpost is the lowest digit that is above all of a
 * group's, and then the place where that group ends.
 */
final class GroupIndex implements AutoCloseable {
  static final HeapBudget BUDGET = new HeapBudget(Runtime.getRuntime().maxMemory() / 16);
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int CLUSTERS_PER_CHUNK = 128;
  private static final int SLOTS_PER_LINE = 8;

  // A cluster's slots. The first is the prefix's length plus one. It is written last.
  private static final int PREFIX = 0;
  private static final int BOUNDARY_HEAD = PREFIX + 1;
  private static final int FIRST_POST = BOUNDARY_HEAD + 1;
  private static final int POSTS = 19; // Enough for the groups of a default page.
  private static final int SLOTS = FIRST_POST + POSTS;

  private static final long NO_POST = Long.MAX_VALUE;

  private final LastLevel level;
  private final Boundaries clusters;
  private final int placeBits;
  private final AtomicReferenceArray<long @Nullable []> chunks;
  private final HeapBudget.Account account = BUDGET.open();

  GroupIndex(LastLevel level) {
    this.level = level;
    this.clusters = level.boundaries();
    this.placeBits = Integer.SIZE - Integer.numberOfLeadingZeros(level.payloadBytes());
    this.chunks =
        new AtomicReferenceArray<>((int) Shape.ceilDiv(clusters.count(), CLUSTERS_PER_CHUNK));
  }

  /** Loads a cluster's signposts ahead of {@link #spanOf}, for {@link KeyBatch#keep}. */
  long prefetch(int cluster) {
    long[] slots = chunkOf(cluster);
    int first = firstSlot(cluster);
    return slots == null
        ? 0
        : slots[first]
            + slots[first + SLOTS_PER_LINE]
            + slots[first + 2 * SLOTS_PER_LINE]
            + slots[first + SLOTS - 1];
  }

  /** The groups of its cluster in which a key can be. */
  Span spanOf(int cluster, byte[] key) {
    long start = level.startOf(cluster);
    long[] slots = chunkOf(cluster);
    if (slots == null) {
      return new Span(start, level.endOf(cluster), clusters.commonPrefix(key, cluster));
    }
    int first = firstSlot(cluster);
    if ((long) SLOT.getAcquire(slots, first + PREFIX) == 0) {
      learn(cluster, slots, first);
    }
    int prefixLength = (int) slots[first + PREFIX] - 1;
    long head = Keys.head(key, prefixLength, key.length);
    long differing = head ^ slots[first + BOUNDARY_HEAD];
    // A group whose post is lower ends below the key. One whose post has this digit may end in a
    // tie.
    long above = post(head, 0);
    int next = firstPostFrom(slots, first + FIRST_POST, above);
    int beyond = next;
    while (beyond < first + SLOTS && slots[beyond] < above + (1 << placeBits)) {
      beyond++;
    }
    return new Span(
        next == first + FIRST_POST ? start : start + placeOf(slots[next - 1]),
        beyond == first + SLOTS || slots[beyond] == NO_POST
            ? level.endOf(cluster)
            : start + placeOf(slots[beyond]),
        differing == 0
            ? clusters.commonPrefix(key, cluster)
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
  private void learn(int cluster, long[] slots, int first) {
    int prefixLength =
        cluster + 1 < clusters.count() ? clusters.commonPrefix(cluster, cluster + 1) : 0;
    long start = level.startOf(cluster);
    long end = Math.min(level.endOf(cluster), level.pageStartOf(cluster) + level.payloadBytes());
    var last = new Entry();
    var reader = new GroupReader(ReadBuffer.forCursor(level.segmentOf(cluster)), last);
    reader.moveTo(level.segmentOf(cluster), start, level.endOf(cluster));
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
    slots[first + BOUNDARY_HEAD] = clusters.head(cluster, prefixLength);
    SLOT.setRelease(slots, first + PREFIX, prefixLength + 1L);
  }

  /** Two bits stay free, so that differences of posts keep their sign. */
  private long post(long head, long place) {
    return ((head >>> (placeBits + 2)) + 1) << placeBits | place;
  }

  private int placeOf(long post) {
    return (int) post & ((1 << placeBits) - 1);
  }

  private static int firstSlot(int cluster) {
    return cluster % CLUSTERS_PER_CHUNK * SLOTS;
  }

  /** Returns null where the budget has no room. */
  private long @Nullable [] chunkOf(int cluster) {
    int index = cluster / CLUSTERS_PER_CHUNK;
    long[] chunk = chunks.get(index);
    if (chunk != null || !BUDGET.hasRoom()) {
      return chunk;
    }
    long[] added = new long[Math.min(CLUSTERS_PER_CHUNK, clusters.count()) * SLOTS];
    if (chunks.compareAndSet(index, null, added)) {
      account.add((long) added.length * Long.BYTES);
    }
    return chunks.get(index);
  }

  @Override
  public void close() {
    account.close();
  }
}
