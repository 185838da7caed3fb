package io.github.isam4j.benchmarks.stores;

import java.util.Iterator;
import java.util.Map;

/** A store that can take a sorted load at any time, and delete a range of keys in one call. */
public interface RangeStore extends Store {
  /** Adds entries whose keys ascend, durably, in the fastest way that the store offers. */
  void load(Iterator<Map.Entry<byte[], byte[]>> sorted);

  /** Deletes the keys from {@code low} up to, but not including, {@code high}. */
  void deleteRange(byte[] low, byte[] high);
}
