package io.github.isam4j.map;

import io.github.isam4j.entry.Keys;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The encoded keys that a view of the map covers, and its direction. Immutable. */
public final class MapBounds {
  static final MapBounds ALL = new MapBounds(null, null, false);

  private static final class Edge {
    final byte[] key;
    final boolean inclusive;

    Edge(byte[] key, boolean inclusive) {
      this.key = key.clone();
      this.inclusive = inclusive;
    }
  }

  private final @Nullable Edge low;
  private final @Nullable Edge high;
  private final boolean descending;

  private MapBounds(@Nullable Edge low, @Nullable Edge high, boolean descending) {
    this.low = low;
    this.high = high;
    this.descending = descending;
  }

  public boolean isDescending() {
    return descending;
  }

  MapBounds reversed() {
    return new MapBounds(low, high, !descending);
  }

  boolean contains(byte[] key) {
    return !isOutside(key, true, low, -1) && !isOutside(key, true, high, 1);
  }

  /** Whether a view that started at this key would start before this one does. */
  boolean startsAfter(byte[] key, boolean inclusive) {
    return descending ? isOutside(key, inclusive, high, 1) : isOutside(key, inclusive, low, -1);
  }

  /** The part of this view from a key on, in its direction. The key may lie anywhere. */
  MapBounds from(byte[] key, boolean inclusive) {
    if (startsAfter(key, inclusive)) {
      return this;
    }
    Edge edge = new Edge(key, inclusive);
    return descending ? new MapBounds(low, edge, true) : new MapBounds(edge, high, false);
  }

  /** The lowest key within the bounds, which must not be changed. */
  public byte[] lowestKey() {
    return low == null ? Keys.EMPTY : low.inclusive ? low.key : successor(low.key);
  }

  /** The lowest key above the bounds, which must not be changed; null if they have no top. */
  public byte @Nullable [] keyAbove() {
    return high == null ? null : high.inclusive ? successor(high.key) : high.key;
  }

  private static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** {@code outward} is the sign of the direction in which keys leave the view at this edge. */
  private static boolean isOutside(
      byte[] key, boolean inclusive, @Nullable Edge edge, int outward) {
    if (edge == null) {
      return false;
    }
    int order = Integer.signum(Arrays.compareUnsigned(key, edge.key));
    return order == outward || (order == 0 && inclusive && !edge.inclusive);
  }
}
