package io.github.isam4j.kafka;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/**
 * One process of {@link StoreBenchmark}. It makes the calls that Kafka Streams makes for a
 * workload, straight on the store. Arguments: the store, a directory, the {@link Kind}, the number
 * of records, and the {@link Guarantee}. Prints the nanoseconds, a checksum of all that was read,
 * and the peak and final resident memory.
 */
final class StoreWorkload {
  static final String ISAM = "isam4j";
  static final String ROCKS = "RocksDB";

  /** What Kafka Streams polls at a time. */
  private static final int RESTORE_BATCH = 1_000;

  /** Of the windowed workloads, whose records come at 5,000 a second of event time. */
  private static final int KEYS = 100_000;

  private static final int RECORDS_PER_MS = 5;
  private static final long START_MS = 1_800_000_000_000L;
  private static final int QUEUE_LENGTH = 1_000;

  enum Kind {
    RESTORE(10_000_000),
    COUNT(1_000_000),
    WINDOWED_COUNT(3_000_000),
    JOIN(1_500_000),
    PUT_AND_SCAN(500_000),
    QUEUE(20_000);

    final int records;

    Kind(int records) {
      this.records = records;
    }
  }

  private final DslStoreSuppliers suppliers;
  private final TaskContext context;
  private final Guarantee guarantee;
  private final int records;
  private final List<StateStore> stores = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private long offset;
  private long committedAtNanos = System.nanoTime();
  private long elapsedNanos;
  private long checksum;

  private StoreWorkload(String store, Path directory, int records, Guarantee guarantee) {
    this.suppliers =
        store.equals(ISAM) ? new IsamDslStoreSuppliers() : BuiltInDslStoreSuppliers.ROCKS_DB;
    this.context = new TaskContext(directory, guarantee);
    this.guarantee = guarantee;
    this.records = records;
  }

  public static void main(String[] args) throws IOException {
    var workload =
        new StoreWorkload(
            args[0], Path.of(args[1]), Integer.parseInt(args[3]), Guarantee.valueOf(args[4]));
    switch (Kind.valueOf(args[2])) {
      case RESTORE -> workload.checkAll(workload.restore());
      case COUNT -> workload.count();
      case WINDOWED_COUNT -> workload.countInWindows();
      case JOIN -> workload.join();
      case PUT_AND_SCAN -> workload.putAndScan();
      case QUEUE -> workload.drainQueue();
    }
    System.out.println(
        workload.elapsedNanos
            + " "
            + workload.checksum
            + " "
            + kibibytes("VmHWM:")
            + " "
            + kibibytes("RssAnon:"));
    workload.stores.forEach(StateStore::close);
  }

  private <S extends StateStore> S open(StoreSupplier<S> supplier) {
    S store = context.open(supplier);
    stores.add(store);
    return store;
  }

  private KeyValueStore<Bytes, byte[]> openKeyValues() {
    return open(
        suppliers.keyValueStore(new DslKeyValueParams("store", DslStoreFormat.TIMESTAMPED)));
  }

  private WindowStore<Bytes, byte[]> openWindows(
      String name, Duration retention, Duration size, boolean ofJoin) {
    var format = ofJoin ? DslStoreFormat.PLAIN : DslStoreFormat.TIMESTAMPED;
    return open(
        suppliers.windowStore(
            new DslWindowParams(
                name, retention, size, ofJoin, EmitStrategy.onWindowUpdate(), false, format)));
  }

  /** Sixteen hexadecimal digits, in no order. Different numbers give different keys. */
  private static Bytes key(int number) {
    long bits = (number + 1L) * 0x9E3779B97F4A7C15L;
    byte[] key = new byte[16];
    for (int i = 0; i < key.length; i++, bits <<= 4) {
      key[i] = (byte) Character.forDigit((int) (bits >>> 60), 16);
    }
    return Bytes.wrap(key);
  }

  /** A timestamp and a number, as the DSL's {@code count()} stores them, padded to a length. */
  private byte[] value(long number, int length) {
    return ByteBuffer.allocate(length).putLong(offset).putLong(number).array();
  }

  private long read(byte[] value) {
    long number = value == null ? 0 : ByteBuffer.wrap(value).getLong(8);
    checksum = 31 * checksum + number;
    return number;
  }

  private void read(KeyValueIterator<?, byte[]> entries, long limit) {
    try (entries) {
      for (long left = limit; left > 0 && entries.hasNext(); left--) {
        read(entries.next().value);
      }
    }
  }

  private void checkAll(KeyValueStore<Bytes, byte[]> store) {
    read(store.all(), Long.MAX_VALUE);
  }

  /** Timed up to the first read, by which everything must be in the store. */
  private KeyValueStore<Bytes, byte[]> restore() {
    var store = openKeyValues();
    long start = System.nanoTime();
    while (offset < records) {
      List<ConsumerRecord<byte[], byte[]>> batch = new ArrayList<>(RESTORE_BATCH);
      for (; batch.size() < RESTORE_BATCH && offset < records; offset++) {
        batch.add(
            new ConsumerRecord<>(
                "store-changelog", 0, offset, key((int) offset).get(), value(offset, 16)));
      }
      context.restoreWithHeaders(store.name(), batch);
      commitIfDue();
    }
    commit();
    read(store.get(key(0)));
    elapsedNanos = System.nanoTime() - start;
    return store;
  }

  private void count() {
    var store = restore();
    process(
        number -> {
          Bytes key = key(random.nextInt(records));
          store.put(key, value(read(store.get(key)) + 1, 16));
        });
    checkAll(store);
  }

  private void countInWindows() {
    var store = openWindows("store", Duration.ofMinutes(2), Duration.ofMinutes(1), false);
    process(
        number -> {
          Bytes key = key(random.nextInt(KEYS));
          long start = (START_MS + number / RECORDS_PER_MS) / 60_000 * 60_000;
          store.put(key, value(read(store.fetch(key, start)) + 1, 16), start);
        });
    read(store.all(), Long.MAX_VALUE);
  }

  private void join() {
    Duration size = Duration.ofSeconds(60);
    var sides =
        List.of(openWindows("left", size, size, true), openWindows("right", size, size, true));
    process(
        number -> {
          Bytes key = key(random.nextInt(KEYS));
          long time = START_MS + number / RECORDS_PER_MS;
          int side = random.nextInt(2);
          sides.get(side).put(key, value(number, 100), time);
          read(sides.get(1 - side).fetch(key, time - 30_000, time + 30_000), Long.MAX_VALUE);
        });
  }

  private void putAndScan() {
    var store = restore();
    Bytes last = Bytes.wrap(new byte[] {'g'});
    process(
        number -> {
          Bytes key = key(random.nextInt(2 * records));
          store.put(key, value(number, 16));
          read(store.range(key, last), 10);
        });
  }

  private void drainQueue() {
    var store = openKeyValues();
    LongConsumer push =
        number ->
            store.put(
                Bytes.wrap(ByteBuffer.allocate(8).putLong(number).array()), value(number, 16));
    LongStream.range(0, QUEUE_LENGTH).forEach(push);
    process(
        number -> {
          push.accept(QUEUE_LENGTH + number);
          try (var entries = store.all()) {
            var head = entries.next();
            read(head.value);
            store.put(head.key, null);
          }
        });
  }

  /** Under exactly-once, Kafka Streams commits a running task's stores only if transactional. */
  private void process(LongConsumer record) {
    long start = System.nanoTime();
    for (long number = 0; number < records; number++, offset++) {
      record.accept(number);
      if (number % 64 == 0 && guarantee != Guarantee.EXACTLY_ONCE) {
        commitIfDue();
      }
    }
    commit();
    elapsedNanos = System.nanoTime() - start;
  }

  private void commitIfDue() {
    long intervalMs = guarantee == Guarantee.AT_LEAST_ONCE ? 30_000 : 100;
    if (System.nanoTime() - committedAtNanos >= TimeUnit.MILLISECONDS.toNanos(intervalMs)) {
      commit();
    }
  }

  private void commit() {
    committedAtNanos = System.nanoTime();
    for (StateStore store : stores) {
      store.commit(Map.of(new TopicPartition(store.name() + "-changelog", 0), offset));
    }
  }

  /** A figure that Linux keeps for this process; 0 on other systems. */
  private static long kibibytes(String field) throws IOException {
    Path status = Path.of("/proc/self/status");
    return !Files.exists(status)
        ? 0
        : Files.readAllLines(status).stream()
            .filter(line -> line.startsWith(field))
            .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
  }
}
