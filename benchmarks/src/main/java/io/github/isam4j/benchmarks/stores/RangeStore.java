package io.github.isam4j.benchmarks.stores;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A store that can take a sorted load at any time, and look up or delete many keys in one call. */
public interface RangeStore extends Store {
  /** Adds entries whose keys ascend, durably, in the fastest way that the store offers. */
  void load(Iterator<Map.Entry<byte[], byte[]>> sorted);

  /** The values in the order of the keys, with null for each that is absent. */
  List<byte @Nullable []> getAll(List<byte[]> keys);

  /** Deletes the keys from {@code low} up to, but not including, {@code high}. */
  void deleteRange(byte[] low, byte[] high);
}
