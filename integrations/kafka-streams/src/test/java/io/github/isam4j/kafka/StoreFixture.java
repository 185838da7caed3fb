package io.github.isam4j.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Opens stores in a temporary directory, closes them after each test, and speaks in strings. */
abstract class StoreFixture {
  static final String NAME = "counts";
  static final TopicPartition CHANGELOG = new TopicPartition("counts-changelog", 0);

  @TempDir Path directory;
  private final List<StateStore> opened = new ArrayList<>();

  @AfterEach
  final void closeStores() {
    opened.forEach(StateStore::close);
  }

  final TestContext context() {
    return new TestContext(directory.resolve("task"));
  }

  final KeyValueStore<Bytes, byte[]> open(TestContext context) {
    return open(context, IsamStores.keyValueStore(NAME));
  }

  final KeyValueStore<Bytes, byte[]> open(
      TestContext context, KeyValueBytesStoreSupplier supplier) {
    var store = context.open(supplier);
    opened.add(store);
    return store;
  }

  final <S extends StateStore> S open(TaskContext context, StoreSupplier<S> supplier) {
    S store = context.open(supplier);
    opened.add(store);
    return store;
  }

  /** Copies a store's files to the same name in another task's directory. */
  static void copy(Path store, Path task) throws IOException {
    Path copy = Files.createDirectories(task.resolve(store.getFileName()));
    try (var files = Files.list(store)) {
      for (Path file :
          files.filter(file -> file.toFile().length() > 0 && !file.endsWith("lock")).toList()) {
        Files.copy(file, copy.resolve(file.getFileName()));
      }
    }
  }

  static Bytes key(String text) {
    return Bytes.wrap(bytes(text));
  }

  static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes, UTF_8);
  }

  static ConsumerRecord<byte[], byte[]> logged(String key, String value) {
    return new ConsumerRecord<>(CHANGELOG.topic(), 0, 0, bytes(key), bytes(value));
  }

  /** Reads all that is left as "key=value", and closes the iterator. */
  static List<String> drain(KeyValueIterator<?, byte[]> iterator) {
    try (iterator) {
      List<String> entries = new ArrayList<>();
      iterator.forEachRemaining(entry -> entries.add(entry.key + "=" + text(entry.value)));
      return entries;
    }
  }
}
