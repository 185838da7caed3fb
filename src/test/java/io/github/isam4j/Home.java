package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.database.IsamDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where the index of a {@link ModelledIndex} lies. */
enum Home {
  ALONE {
    @Override
    Open open(Path directory, IsamOptions options) {
      var index = IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, options);
      return new Open(index, index::close);
    }
  },

  /** Between two other indexes, whose keys come as close to it as keys can, and must stay. */
  IN_A_DATABASE {
    @Override
    Open open(Path directory, IsamOptions options) {
      var database = IsamDatabase.open(directory, options);
      boolean isNew = database.names().isEmpty();
      var below = database.index("below", Codec.INT, Codec.INT).asMap();
      var index = database.index("model", Codec.BYTES, Codec.BYTES);
      var above = database.index("above", Codec.STRING, Codec.INT).asMap();
      if (isNew) {
        below.put(Integer.MAX_VALUE, 1);
        above.put("", 2);
      }
      return new Open(
          index,
          () -> {
            try (database) {
              assertEquals(
                  List.of(Map.of(Integer.MAX_VALUE, 1), Map.of("", 2)), List.of(below, above));
            }
          });
    }
  };

  record Open(IsamIndex<byte[], byte[]> index, Runnable release) {}

  abstract Open open(Path directory, IsamOptions options);
}
