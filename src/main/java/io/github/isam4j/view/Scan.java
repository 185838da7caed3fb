package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.ChainCursor;
import io.github.isam4j.prime.ClusterCursor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The live entries of a range, in either direction: one cluster after another, each merged with its
 * chain. It pins nothing between calls. For one thread.
 */
public final class Scan implements EntrySource {
  /** After so many dead keys in a row, it pays to ask for a known gap. */
  private static final int DEAD_KEYS_BEFORE_JUMP = 8;

  private final View view;
  private final byte[] low;
  private final byte @Nullable [] high;
  private final boolean reversed;
  private final ClusterCursor prime;
  private final @Nullable ChainCursor chain;

  /** The only cluster in which a key can be past the range's end. */
  private final int lastCluster;

  private int cluster;
  private @Nullable Entry primeEntry;
  private @Nullable Entry chainEntry;

  // Which of the two have been used up, and must move before the next entry is chosen.
  private boolean primeUsed;
  private boolean chainUsed;

  /** Whether the last key of the merge was deleted, or not yet written, as of the view. */
  private boolean dead;

  /** Whether the rest of the cluster needs neither merging nor a look at the range's end. */
  private boolean plain;

  Scan(View view, byte[] low, byte @Nullable [] high, boolean reversed) {
    this.view = view;
    this.low = low;
    this.high = high;
    this.reversed = reversed;
    this.prime = view.prime().cursor();
    this.chain = view.overflow().cursor(view.state());
    this.lastCluster = clusterOf(reversed ? low : high);
    seek(reversed ? high : low);
  }

  /**
   * Moves the entry that {@link #next} has returned on in place, if that is quick, as it is for
   * most. If not, {@code next} has to. This is small enough to be compiled into its caller.
   */
  public boolean step() {
    return plain && prime.step();
  }

  @Override
  public @Nullable Entry next() {
    if (plain) {
      Entry next = prime.next();
      if (next != null) {
        return next;
      }
      primeEntry = null;
      primeUsed = false;
    }
    Entry entry = nextKey();
    entry = entry != null && dead ? crossGap(entry) : entry;
    plain =
        primeUsed && chainEntry == null && !reversed && (high == null || cluster != lastCluster);
    return entry;
  }

  private @Nullable Entry nextKey() {
    moveUsed();
    while (primeEntry == null && chainEntry == null) {
      if (reversed ? cluster <= lastCluster : cluster >= lastCluster) {
        return null;
      }
      enter(reversed ? cluster - 1 : cluster + 1, null);
    }
    Entry entry = choose();
    return entry != null && cluster == lastCluster && isPastEnd(entry) ? null : entry;
  }

  private void moveUsed() {
    if (primeUsed) {
      primeEntry = reversed ? prime.previous() : prime.next();
      primeUsed = false;
    }
    if (chainUsed && chain != null) {
      chainEntry = reversed ? chain.previous() : chain.next();
      chainUsed = false;
    }
  }

  /** Takes the nearer of the two entries, or both if they have one key. */
  private @Nullable Entry choose() {
    Entry record = chainEntry;
    if (record == null || chain == null) {
      primeUsed = true;
      dead = false;
      return primeEntry;
    }
    int order = primeEntry == null ? 1 : primeEntry.compareKeyTo(record) * (reversed ? -1 : 1);
    primeUsed = order <= 0;
    chainUsed = order >= 0;
    if (order < 0 || (order == 0 && !chain.isVisible())) {
      dead = false;
      return primeEntry;
    }
    dead = record.isTombstone() || !chain.isVisible();
    return record;
  }

  private boolean isPastEnd(Entry entry) {
    return reversed ? entry.compareKeyTo(low) < 0 : high != null && entry.compareKeyTo(high) >= 0;
  }

  /** Goes on to the next live entry, jumping over known gaps, and leaves word of a long one. */
  private @Nullable Entry crossGap(Entry firstDead) {
    byte[] first = firstDead.copyKey();
    var gap = new TombstoneRanges.Gap(first, Keys.successor(first), view.state(), 0);
    long deadCount = 1;
    Entry entry = nextKey();
    for (; entry != null && dead; entry = nextKey()) {
      if (++deadCount % DEAD_KEYS_BEFORE_JUMP == 0) {
        TombstoneRanges.Gap known = view.generation.tombstoneRanges.around(entry, view);
        if (known != null) {
          gap = gap.join(known);
          if (!seek(reversed ? known.low() : known.high())) {
            entry = null;
            break;
          }
        }
      }
    }
    if (deadCount >= DEAD_KEYS_BEFORE_JUMP) {
      byte[] from = !reversed ? first : entry == null ? low : Keys.successor(entry.copyKey());
      byte[] to = reversed ? Keys.successor(first) : entry == null ? high : entry.copyKey();
      view.generation.tombstoneRanges.add(
          gap.join(new TombstoneRanges.Gap(from, to, view.state(), deadCount)));
    }
    return entry;
  }

  /**
   * Goes to the first key from this one up, or in reverse below it. False if the range ends first.
   */
  private boolean seek(byte @Nullable [] key) {
    boolean inRange =
        reversed
            ? key == null || Arrays.compareUnsigned(key, low) > 0
            : key != null && (high == null || Arrays.compareUnsigned(key, high) < 0);
    if (inRange) {
      enter(clusterOf(key), key);
    } else {
      cluster = lastCluster;
      primeEntry = null;
      chainEntry = null;
      primeUsed = false;
      chainUsed = false;
    }
    return inRange;
  }

  private void enter(int newCluster, byte @Nullable [] key) {
    cluster = newCluster;
    primeEntry = reversed ? prime.seekBelow(cluster, key) : prime.seek(cluster, key);
    if (chain != null) {
      chainEntry = reversed ? chain.seekBelow(cluster, key) : chain.seek(cluster, key);
    }
    primeUsed = false;
    chainUsed = false;
  }

  private int clusterOf(byte @Nullable [] key) {
    return key == null ? view.prime().clusterCount() - 1 : view.prime().clusterOf(key);
  }
}
