package io.github.isam4j.kafka;

import static io.github.isam4j.kafka.StoreFixture.bytes;
import static io.github.isam4j.kafka.StoreFixture.key;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;

/**
 * What the committed key-value stores hold, and the program that wrote them. It uses only what
 * release 1.0.0 has, so that it also compiles among that release's tests. The argument is a new
 * directory. {@code docs/kafka-streams.md} has the command.
 */
final class KeyValueFixtures {
  static final IsamOptions SMALL =
      IsamOptions.defaults().withPageSize(512).withAutoReorganize(false);
  static final long OFFSET = 77;
  static final long INPUT_OFFSET = 5;

  /** The key that the store "dirty" got after its last commit. It sorts after all others. */
  static final String UNCOMMITTED = "uncommitted";

  private KeyValueFixtures() {}

  static TopicPartition changelog(String store) {
    return new TopicPartition(store + "-changelog", 0);
  }

  /** These lie in the prime area. Each value starts with eight bytes, in a timestamp's place. */
  private static Map<String, String> first() {
    Map<String, String> entries = new TreeMap<>(Map.of("", "12345678 of the empty key"));
    for (int i = 0; i < 120; i++) {
      entries.put("key " + i, "12345678 first " + i);
    }
    entries.put("key 60, wide", "12345678" + " spans pages".repeat(100));
    return entries;
  }

  /** These lie in the overflow. A null value deletes. */
  private static Map<String, String> later() {
    Map<String, String> writes = new TreeMap<>();
    for (int i = 0; i < 150; i += 7) {
      writes.put("key " + i, i % 2 == 0 ? null : "12345678 later " + i);
    }
    return writes;
  }

  static Map<String, String> committed() {
    Map<String, String> entries = first();
    later().forEach((key, value) -> entries.compute(key, (same, old) -> value));
    return entries;
  }

  public static void main(String[] args) throws IOException {
    Path task = Path.of(args[0]);
    for (String name : List.of("timestamped", "dirty")) {
      var context = new TestContext(task).with(IsamStores.OPTIONS_CONFIG, SMALL);
      var store = context.open(IsamStores.timestampedKeyValueStore(name));
      first().forEach((key, value) -> store.put(key(key), bytes(value)));
      store.close();
      reorganize(task.resolve(name));
      store.init(context, store);
      context.process(INPUT_OFFSET);
      later().forEach((key, value) -> store.put(key(key), bytes(value)));
      store.commit(Map.of(changelog(name), OFFSET));
      if (name.equals("dirty")) {
        store.put(key(UNCOMMITTED), bytes("12345678"));
      }
      store.close();
      Files.delete(task.resolve(name).resolve("lock"));
    }
  }

  static void reorganize(Path store) {
    try (var index = IsamIndex.open(store, Codec.BYTES, Codec.BYTES, SMALL)) {
      index.reorganize();
    }
  }
}
