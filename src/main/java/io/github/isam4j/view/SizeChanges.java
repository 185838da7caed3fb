package io.github.isam4j.view;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Shares out the entries that one commit adds among the key spaces whose sizes are kept. */
final class SizeChanges {
  private static final class SpaceTotal {
    final KeySpaceSize size;
    long addedEntries;

    SpaceTotal(KeySpaceSize size) {
      this.size = size;
    }
  }

  /** By the lowest key of the space. */
  private final NavigableMap<byte[], SpaceTotal> totals = new TreeMap<>(Arrays::compareUnsigned);

  /** The spaces must not overlap. One may be given again. */
  void include(KeySpaceSize size) {
    totals.computeIfAbsent(size.space().low(), low -> new SpaceTotal(size));
  }

  /** The key must lie in one of the spaces. */
  void add(byte[] key, long entryCount) {
    if (entryCount != 0) {
      Map.Entry<byte[], SpaceTotal> space = totals.floorEntry(key);
      space.getValue().addedEntries += entryCount;
    }
  }

  /** See {@link KeySpaceSize#noteCommit}. */
  void report(long position) {
    totals.values().forEach(total -> total.size.noteCommit(position, total.addedEntries));
  }
}
