package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Progress;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.UUID;

/** A prime area that has been written from a model. */
record Stored(IndexContainer container, GenerationId generation, PrimeSummary summary) {
  static Stored write(NavigableMap<byte[], byte[]> model, Shape shape, FileSystem fileSystem) {
    var container = new IndexContainer(fileSystem.create(Path.of("index")), new UUID(1, 2));
    var generation = new GenerationId(2, 3, shape.pageBytesOrDefault());
    Iterator<Map.Entry<byte[], byte[]>> entries = model.entrySet().iterator();
    EntrySource source = () -> entries.hasNext() ? entryOf(entries.next()) : null;
    long bytes = model.entrySet().stream().mapToLong(entry -> entryOf(entry).sizeBytes()).sum();
    var writer = new PrimeWriter(container, generation, shape, source, Progress.silent("test"));
    return new Stored(container, generation, writer.write(model.size(), bytes));
  }

  private static Entry entryOf(Map.Entry<byte[], byte[]> entry) {
    return Entry.of(entry.getKey(), entry.getValue());
  }

  PrimeArea open(PageBuffer buffer) {
    return PrimeArea.open(container, generation, summary, buffer);
  }

  /** Has the next lookup ask its filter, or not. */
  static void setFiltered(PrimeArea prime, boolean filtered) {
    while (prime.search().missRate.isHigh() != filtered) {
      prime.search().missRate.note(filtered);
    }
  }
}
