package io.github.isam4j.benchmarks.stores;

import io.github.isam4j.benchmarks.data.Entries;
import java.nio.file.Path;
import org.mapdb.Serializer;
import org.mapdb.SortedTableMap;
import org.mapdb.volume.MappedFileVol;
import org.mapdb.volume.Volume;

/** MapDB's sorted table in a mapped file: built once, and read-only from then on. */
final class MapDbTableStore implements Store {
  private final SortedTableMap<byte[], byte[]> table;

  MapDbTableStore(Path directory) {
    table =
        SortedTableMap.open(volume(directory, true), Serializer.BYTE_ARRAY, Serializer.BYTE_ARRAY);
  }

  static void load(Path directory, Entries sorted) {
    try (Volume volume = volume(directory, false)) {
      SortedTableMap.Sink<byte[], byte[]> sink =
          SortedTableMap.create(volume, Serializer.BYTE_ARRAY, Serializer.BYTE_ARRAY)
              .createFromSink();
      for (int i = 0; i < sorted.count(); i++) {
        sink.put(sorted.key(i), sorted.value(i));
      }
      sink.create();
      volume.sync();
    }
  }

  private static Volume volume(Path directory, boolean readOnly) {
    return MappedFileVol.FACTORY.makeVolume(
        directory.resolve("entries.table").toString(), readOnly);
  }

  @Override
  public StoreReader reader() {
    return new MapDbReader(table);
  }

  @Override
  public void close() {
    table.close();
  }
}
