package io.github.isam4j.kafka;

import static io.github.isam4j.kafka.KeyValueFixtures.INPUT_OFFSET;
import static io.github.isam4j.kafka.KeyValueFixtures.OFFSET;
import static io.github.isam4j.kafka.KeyValueFixtures.changelog;
import static io.github.isam4j.kafka.StoreFixture.bytes;
import static io.github.isam4j.kafka.StoreFixture.key;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * What the committed window and session stores hold, and the program that wrote them. It writes the
 * {@link KeyValueFixtures} too. The argument is a new directory.
 *
 * <p>Each store got entries for six minutes and keeps them for three. The first four minutes lie in
 * the prime area, and the rest in the overflow, with the range delete of a segment that expired.
 */
final class TimedFixtures {
  static final long STEP_MS = 30_000;
  static final long LAST_MS = 360_000;
  static final Duration RETENTION = Duration.ofMinutes(3);
  static final Duration SIZE = Duration.ofMillis(STEP_MS);

  /** In order. The second is too long for the index. */
  static final List<String> KEYS = List.of("a", "b".repeat(300), "c");

  /** Has timestamps, and keeps each entry by time too, since it emits on close. */
  static final WindowBytesStoreSupplier WINDOWS =
      new IsamDslStoreSuppliers()
          .windowStore(
              new DslWindowParams(
                  "windows",
                  RETENTION,
                  SIZE,
                  false,
                  EmitStrategy.onWindowClose(),
                  false,
                  DslStoreFormat.TIMESTAMPED));

  /** Has each entry twice. */
  static final WindowBytesStoreSupplier JOIN =
      IsamStores.windowStore("join", RETENTION, SIZE, true);

  /** Each session starts a millisecond before its end. */
  static final SessionBytesStoreSupplier SESSIONS =
      IsamStores.sessionStoreWithHeaders("sessions", RETENTION);

  private static final long REORGANIZED_AT_MS = 240_000;

  private TimedFixtures() {}

  record Entry(String key, long time) {
    String value() {
      return "12345678 " + key.charAt(0) + time;
    }
  }

  /** By time, and then by key. Both ends are included. */
  static List<Entry> entries(long from, long to) {
    return LongStream.iterate(from, time -> time <= to, time -> time + STEP_MS)
        .boxed()
        .flatMap(time -> KEYS.stream().map(key -> new Entry(key, time)))
        .toList();
  }

  public static void main(String[] args) throws IOException {
    KeyValueFixtures.main(args);
    Path task = Path.of(args[0]);
    write(task, WINDOWS, (store, at) -> store.put(key(at.key()), bytes(at.value()), at.time()));
    write(
        task,
        JOIN,
        (store, at) -> {
          store.put(key(at.key()), bytes(at.value()), at.time());
          store.put(key(at.key()), bytes(at.value()), at.time());
        });
    write(
        task,
        SESSIONS,
        (store, at) ->
            store.put(
                new Windowed<>(key(at.key()), new SessionWindow(at.time() - 1, at.time())),
                bytes(at.value())));
  }

  private static <S extends StateStore> void write(
      Path task, StoreSupplier<S> supplier, BiConsumer<S, Entry> put) throws IOException {
    Path directory = task.resolve(supplier.name() + ".isam4j");
    var context = new TestContext(task).with(IsamStores.OPTIONS_CONFIG, KeyValueFixtures.SMALL);
    S store = supplier.get();
    store.init(context, store);
    entries(STEP_MS, REORGANIZED_AT_MS).forEach(entry -> put.accept(store, entry));
    store.close();
    KeyValueFixtures.reorganize(directory);
    store.init(context, store);
    context.process(INPUT_OFFSET);
    entries(REORGANIZED_AT_MS + STEP_MS, LAST_MS).forEach(entry -> put.accept(store, entry));
    store.commit(Map.of(changelog(supplier.name()), OFFSET));
    store.close();
    Files.delete(directory.resolve("lock"));
  }
}
