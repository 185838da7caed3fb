package io.github.isam4j;

import io.github.isam4j.Population.FixedWidth;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.Segment;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** How many entries of a prime area lie in rows and how many in groups, by its stored bytes. */
record StoredLayouts(long inRows, long inGroups) {
  private static final byte ROWS_MARK = (byte) 0xF2;

  /** The index must be closed. Only rows of the population's own width are recognized. */
  static StoredLayouts of(Path directory, IsamOptions options, Population population) {
    long inRows = 0;
    if (population instanceof FixedWidth widths) {
      Container container = options.fileSystem().open(directory);
      for (String name : container.list()) {
        try (Segment segment = container.open(name)) {
          byte[] bytes = new byte[Math.toIntExact(segment.sizeBytes())];
          segment.read(0, bytes, 0, bytes.length);
          inRows += countRows(ByteBuffer.wrap(bytes), widths);
        }
      }
    }
    try (var index =
        IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, options.withReadOnly(true))) {
      var levels = index.stats().entriesPerLevel();
      return new StoredLayouts(inRows, levels.get(levels.size() - 1) - inRows);
    }
  }

  /** Looks for the header that docs/format.md gives: five of its bytes follow from the widths. */
  private static long countRows(ByteBuffer bytes, FixedWidth widths) {
    long rows = 0;
    for (int at = 0; at + Long.BYTES <= bytes.limit(); at++) {
      if (bytes.get(at) == ROWS_MARK
          && bytes.get(at + 1) + bytes.get(at + 2) == widths.keyBytes()
          && bytes.get(at + 2) > 0
          && bytes.get(at + 3) == (byte) widths.valueBytes()
          && bytes.getShort(at + 4) == 0) {
        rows += bytes.getInt(at + 4);
      }
    }
    return rows;
  }
}
