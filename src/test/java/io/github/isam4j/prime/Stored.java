package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.UUID;

/** A prime area that has been written from a model. */
record Stored(IndexContainer container, PrimeSummary summary) {
  static final long AMPLE_CACHE_BYTES = 1 << 26;

  static Stored write(NavigableMap<byte[], byte[]> model, Shape shape, FileSystem fileSystem) {
    var container = new IndexContainer(fileSystem.create(Path.of("index")), new UUID(1, 2));
    Iterator<Map.Entry<byte[], byte[]>> entries = model.entrySet().iterator();
    EntrySource source = () -> entries.hasNext() ? entryOf(entries.next()) : null;
    long bytes = model.entrySet().stream().mapToLong(entry -> entryOf(entry).sizeBytes()).sum();
    var out = new NewSegments(container, shape.pageBytesOrDefault());
    return new Stored(
        container,
        PrimeWriter.write(out, shape, source, model.size(), bytes, Progress.silent("test")));
  }

  private static Entry entryOf(Map.Entry<byte[], byte[]> entry) {
    return Entry.of(entry.getKey(), entry.getValue());
  }

  Opened open(PageBuffer buffer, long cacheBytes) {
    Cache.Account cache = new Cache(cacheBytes).open();
    return new Opened(new PrimeOpener(container, buffer, cache).open(summary, container));
  }

  /** An open prime area, with lookups from its top level down. */
  record Opened(PrimeArea area) implements AutoCloseable {
    ClusterTable tableOf(byte[] key) {
      return area.table(area.tableOf(key));
    }

    Entry find(byte[] key) {
      ClusterTable table = tableOf(key);
      int slot = table.slotOf(key);
      return area.search().find(table, slot, key, area.search().shareOf(table, slot, key));
    }

    boolean passesFilter(byte[] key) {
      ClusterTable table = tableOf(key);
      return area.search().passesFilter(table, table.slotOf(key), key);
    }

    boolean startsWithRows() {
      return area.table(0).hasRows(0);
    }

    /** Has the next lookup ask its filter, or not. */
    void setFiltered(boolean filtered) {
      while (area.search().missRate.isHigh() != filtered) {
        area.search().missRate.note(filtered);
      }
    }

    @Override
    public void close() {
      try (var cleanup = new Cleanup()) {
        area.resources().forEach(cleanup::add);
      }
    }
  }
}
