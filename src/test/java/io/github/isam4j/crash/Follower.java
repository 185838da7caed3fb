package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.Snapshot;
import io.github.isam4j.simulation.SimulatedFileSystem;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** A read-only index that refreshes, and keeps snapshots of some of the views that it has had. */
final class Follower implements AutoCloseable {
  private record Kept(Snapshot<Integer, byte[]> snapshot, Map<Integer, ByteBuffer> contents) {}

  final IsamIndex<Integer, byte[]> index;
  private final Deque<Kept> kept = new ArrayDeque<>();
  private Map<Integer, ByteBuffer> contents;

  Follower(SimulatedFileSystem disk, Path path, IsamOptions options) {
    this.index = openReadOnly(disk, path, options);
    this.contents = Client.contentsOf(index);
  }

  static IsamIndex<Integer, byte[]> openReadOnly(
      SimulatedFileSystem disk, Path path, IsamOptions options) {
    return IsamIndex.open(
        path,
        Codec.INT,
        Codec.BYTES,
        options.withFileSystem(disk).withReadOnly(true).withReorganizeExecutor(Runnable::run));
  }

  Map<Integer, ByteBuffer> contents() {
    return contents;
  }

  /** Returns the contents after a refresh, which must have told of any change. */
  Map<Integer, ByteBuffer> refresh() {
    boolean moved = index.refresh();
    Map<Integer, ByteBuffer> before = contents;
    contents = Client.contentsOf(index);
    assertTrue(moved || contents.equals(before), "the entries have changed without a new commit");
    requireLookups(index, contents, before);
    return contents;
  }

  /** Takes a snapshot, having checked the older ones. The oldest goes. */
  void keepSnapshot() {
    checkSnapshots();
    kept.add(new Kept(index.snapshot(), contents));
    if (kept.size() > 2) {
      kept.remove().snapshot.close();
    }
  }

  void dropSnapshots() {
    checkSnapshots();
    kept.forEach(old -> old.snapshot.close());
    kept.clear();
  }

  private void checkSnapshots() {
    for (Kept old : kept) {
      assertEquals(old.contents, Client.contentsOf(old.snapshot));
      requireLookups(old.snapshot, old.contents, contents);
    }
  }

  /** Looks up the keys that a view has, and those that another one has, and counts some ranges. */
  static void requireLookups(
      IndexView<Integer, byte[]> view,
      Map<Integer, ByteBuffer> expected,
      Map<Integer, ByteBuffer> other) {
    assertEquals(expected.size(), view.size());
    var all = new TreeSet<>(expected.keySet());
    all.addAll(other.keySet());
    List<Integer> keys = new ArrayList<>(all);
    for (int i = 0; i < keys.size(); i += 1 + keys.size() / 2) {
      int low = keys.get(i);
      assertEquals(
          expected.keySet().stream().filter(key -> key >= low).count(),
          view.count(Range.atLeast(low)));
    }
    List<byte[]> values = view.getAll(keys);
    for (int i = 0; i < keys.size(); i++) {
      byte[] value = values.get(i);
      assertEquals(expected.get(keys.get(i)), value == null ? null : ByteBuffer.wrap(value));
    }
  }

  @Override
  public void close() {
    index.close();
  }
}
