package io.github.isam4j.benchmarks.stores;

import io.github.isam4j.benchmarks.data.Entries;

/**
 * An open store of byte arrays in unsigned key order. A write that has returned survives a killed
 * process; nothing is promised about power loss before {@link #close} has returned.
 */
public interface Store extends AutoCloseable {
  /** A reader for one thread. Close it, or release its view, before writing. */
  StoreReader reader();

  /** Writes one entry in a commit of its own. */
  default void put(byte[] key, byte[] value) {
    throw new UnsupportedOperationException("No row writes to this store");
  }

  /** Writes the entries from {@code from} to just before {@code to} in one transaction. */
  default void putAll(Entries entries, int from, int to) {
    throw new UnsupportedOperationException("No row writes to this store");
  }

  /** Writes one entry, and makes it and all before it survive power loss. Not every store can. */
  default void putAndSync(byte[] key, byte[] value) {
    throw new UnsupportedOperationException("No row syncs this store");
  }

  /** Does the reorganization or compaction that earlier writes have left to the background. */
  default void settle() {}

  @Override
  void close();
}
