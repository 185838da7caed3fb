package io.github.isam4j.kafka;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.StoreSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a supplier says about its store.
 *
 * @param rocksDb supplies the store that this one replaces
 * @param layout null for a key-value store
 * @param retentionMs how long before the stream time a window or session still counts
 */
record StoreSpec(
    StoreSupplier<?> rocksDb, ValueFormat format, @Nullable TimeLayout layout, long retentionMs) {
  String name() {
    return rocksDb.name();
  }

  TimeLayout.@Nullable Kind kind() {
    return layout == null ? null : layout.kind();
  }

  String metricsScope() {
    return layout == null
        ? "isam4j"
        : layout.kind() == TimeLayout.Kind.WINDOWS ? "isam4j-window" : "isam4j-session";
  }

  /** RocksDB's window and session stores take the plain name, and fail on files of other kinds. */
  Path directoryIn(Path taskDirectory) {
    return taskDirectory.resolve(layout == null ? name() : name() + ".isam4j");
  }

  /** The writes that put or delete an entry, given its key as the changelog has it. */
  List<Write> writes(byte[] loggedKey, byte @Nullable [] value) {
    return layout == null
        ? List.of(new Write(StoredKeys.of(loggedKey), value))
        : layout.writes(loggedKey, value);
  }

  /** Converts a value of the store's format or an earlier one. */
  byte[] upgrade(byte[] value, ValueFormat from) {
    return format.upgrade(value, from, kind() == TimeLayout.Kind.SESSIONS);
  }

  /** The time of a logged key, or -1 in a key-value store. */
  long timeOf(byte[] loggedKey) {
    return layout == null ? -1 : layout.timeOf(loggedKey);
  }

  /** The segments before this one have expired. As in RocksDB's stores, they go as a whole. */
  long firstLiveSegment(long streamTime) {
    return layout == null ? 0 : layout.segmentOf(streamTime - retentionMs);
  }

  boolean hasExpired(long time, long streamTime) {
    return layout != null && layout.segmentOf(time) < firstLiveSegment(streamTime);
  }

  /** Leaves out the writes to segments that have expired. */
  Iterator<Write> live(Stream<Write> writes, long streamTime) {
    if (layout == null) {
      return writes.iterator();
    }
    var firstLive = Bytes.wrap(TimeLayout.startOf(firstLiveSegment(streamTime)));
    return writes.filter(write -> write.compareTo(firstLive) >= 0).iterator();
  }

  /**
   * Reads hide the entries before this time. A window that is emitted on closing shows for one
   * millisecond longer, since by default it closes just as it expires.
   */
  long earliestShown(long streamTime) {
    boolean emitsWindows =
        layout != null && layout.byTime() && layout.kind() == TimeLayout.Kind.WINDOWS;
    return streamTime - retentionMs + (emitsWindows ? 0 : 1);
  }
}
