package io.github.isam4j.cli;

import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.table.StoredTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What an index or a table holds, as the application sees it. */
record Summary(long size, String keyCodec, String valueCodec, @Nullable StoredTable table) {
  static Summary of(IsamIndex<byte[], byte[]> index) {
    IndexStats stats = index.stats();
    if (!StoredTable.isTable(stats)) {
      return new Summary(index.size(), stats.keyCodecName(), stats.valueCodecName(), null);
    }
    StoredTable table = StoredTable.of(index);
    return new Summary(table.size(), table.keyCodec().name(), table.recordCodec().name(), table);
  }

  String kind() {
    return table == null ? "index" : "table";
  }

  String amount() {
    return table == null ? Words.entries(size) : Words.count(size, "record", "records");
  }

  String text() {
    return amount() + ", " + keyCodec + " -> " + valueCodec;
  }

  /** A line for each secondary key. */
  List<String> keyTexts() {
    StoredTable stored = table;
    return stored == null
        ? List.of()
        : stored.secondaryKeyNames().stream()
            .map(name -> name + ": " + stored.codecOf(name).name() + ", " + stored.kindOf(name))
            .toList();
  }

  Map<String, Object> fields() {
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("size", size);
    all.put("keyCodec", keyCodec);
    all.put("valueCodec", valueCodec);
    if (table != null) {
      List<Object> keys = new ArrayList<>();
      for (String name : table.secondaryKeyNames()) {
        Map<String, Object> key = new LinkedHashMap<>();
        key.put("name", name);
        key.put("kind", table.kindOf(name));
        key.put("codec", table.codecOf(name).name());
        keys.add(key);
      }
      all.put("secondaryKeys", keys);
    }
    return all;
  }
}
