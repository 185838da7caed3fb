package io.github.isam4j.view;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Shares out the entries that one commit adds among the key spaces whose sizes are kept. */
final class SizeChanges {
  private static final class Change {
    final KeySpaceSize size;
    long addedEntries;

    Change(KeySpaceSize size) {
      this.size = size;
    }
  }

  /** By the lowest key of the space. */
  private final NavigableMap<byte[], Change> changes = new TreeMap<>(Arrays::compareUnsigned);

  /** The spaces must not overlap. One may be given again. */
  void include(KeySpaceSize size) {
    changes.computeIfAbsent(size.space().low(), low -> new Change(size));
  }

  /** The key must lie in one of the spaces. */
  void add(byte[] key, long entryCount) {
    if (entryCount != 0) {
      Map.Entry<byte[], Change> space = changes.floorEntry(key);
      space.getValue().addedEntries += entryCount;
    }
  }

  /** See {@link KeySpaceSize#noteCommit}. */
  void report(long position) {
    changes.values().forEach(change -> change.size.noteCommit(position, change.addedEntries));
  }
}
