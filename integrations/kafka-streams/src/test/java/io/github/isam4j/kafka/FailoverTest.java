package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Two processes count words through a real broker, without RocksDB on their class path, and are
 * killed. The committed output must count each word 1, 2, 3 and so on, up to how often it was sent,
 * both in all and in each window of a minute.
 */
final class FailoverTest extends BrokerFixture {
  private static final int PARTITIONS = 4;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private String name;
  private boolean transactional;
  private KafkaProducer<String, String> producer;
  private KafkaConsumer<String, Long> consumer;
  private final List<Instance> instances = new ArrayList<>();
  private final long firstMinute = TimeUnit.MILLISECONDS.toMinutes(System.currentTimeMillis()) - 3;
  private final Random random = new Random(7);
  private final Map<String, Long> sent = new HashMap<>();
  private final Map<String, Long> counted = new HashMap<>();

  @AfterEach
  void stopClients() throws Exception {
    for (Instance instance : instances) {
      instance.kill();
    }
    Utils.closeAll(producer, consumer);
  }

  @ParameterizedTest(name = "transactional stores: {0}")
  @ValueSource(booleans = {false, true})
  void countsStayExactThroughKills(boolean transactional) throws Exception {
    connect(transactional);
    var first = start("first", "trap-first");
    var second = start("second", "trap-second");
    await("both to share the work", () -> first.owns(2) && second.owns(2));
    sendWords();
    awaitExactCounts();
    try (var stores = Files.list(directory.resolve("first").resolve(name))) {
      assertTrue(stores.anyMatch(task -> Files.isDirectory(task.resolve(WordCount.STORE))));
    }

    killWithUncommittedCount(first, "trap-first");
    await("the second to take over", () -> second.owns(PARTITIONS));
    awaitExactCounts();

    Utils.delete(directory.resolve("first").toFile());
    var wiped = start("first", "none");
    await("the first to return", () -> wiped.owns(2) && second.owns(2));
    sendWords();
    awaitExactCounts();

    // Nobody may take over now: a changelog record for the trapped word would hide a stale count.
    killWithUncommittedCount(second, "trap-second");
    wiped.kill();
    var unclean = start("second", "none");
    await("the second to return alone", () -> unclean.owns(PARTITIONS));
    sendWords();
    awaitExactCounts();
    assertEquals(!transactional, unclean.log().contains("Discarding"), unclean.log());

    unclean.process().getOutputStream().write(StoreFixture.bytes("word7\n"));
    unclean.process().getOutputStream().flush();
    await("an answer", () -> unclean.log().contains(WordCount.ANSWER));
    String answer = WordCount.ANSWER + sent.get("word7") + " and " + sent.get("word7") + ".";
    assertTrue(unclean.log().contains(answer), unclean.log());
  }

  private void connect(boolean transactionalStores) throws Exception {
    transactional = transactionalStores;
    name = transactional ? "transactional" : "direct";
    createTopics(PARTITIONS, name + "-lines", name + "-counts");
    producer = newProducer();
    consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers", broker.address,
                "isolation.level", "read_committed",
                "auto.offset.reset", "earliest"),
            new StringDeserializer(),
            new LongDeserializer());
    consumer.assign(
        IntStream.range(0, PARTITIONS)
            .mapToObj(partition -> new TopicPartition(name + "-counts", partition))
            .toList());
  }

  private void sendWords() {
    for (int line = 0; line < 200; line++) {
      send(line, random.ints(10, 0, 300).mapToObj(word -> "word" + word).toList());
    }
    producer.flush();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost line would show in the counts.
  private void send(int line, List<String> words) {
    int minute = line % 3;
    for (String word : words) {
      sent.merge(word, 1L, Long::sum);
      sent.merge(word + "@" + (firstMinute + minute), 1L, Long::sum);
    }
    long time = TimeUnit.MINUTES.toMillis(firstMinute + minute);
    producer.send(
        new ProducerRecord<>(
            name + "-lines", line % PARTITIONS, time, null, String.join(" ", words)));
  }

  private void killWithUncommittedCount(Instance instance, String trap) throws Exception {
    sendWords();
    // Enough different words to reach every partition of the store.
    send(0, IntStream.range(0, 40).mapToObj(i -> trap + i).toList());
    sendWords();
    await("a process to hang", () -> instance.log().contains(WordCount.HANGING));
    instance.kill();
  }

  private void awaitExactCounts() {
    await("the counts to be complete", () -> counted.equals(sent));
  }

  /** Checks the output while it waits. */
  private void await(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      for (var record : consumer.poll(Duration.ofMillis(100))) {
        long next = counted.merge(record.key(), 1L, Long::sum);
        assertEquals(next, record.value(), record.key());
        assertTrue(next <= sent.get(record.key()), record.key() + " was counted too often");
      }
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        fail("Waited in vain for " + what + ": " + instances.stream().map(Instance::log).toList());
      }
    }
  }

  private Instance start(String stateDirectory, String trap) throws IOException {
    Path log = directory.resolve("process-" + instances.size() + ".log");
    Process process =
        Jvm.BRIEF
            .withoutRocksDb()
            .command(
                WordCount.class,
                broker.address,
                name,
                directory.resolve(stateDirectory),
                transactional,
                trap)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    var instance = new Instance(process, log);
    instances.add(instance);
    return instance;
  }

  private record Instance(Process process, Path logFile) {
    String log() {
      try {
        return StoreFixture.text(Files.readAllBytes(logFile));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    boolean owns(int partitions) {
      String log = log();
      return log.startsWith(WordCount.OWNS + partitions, log.lastIndexOf(WordCount.OWNS));
    }

    void kill() throws InterruptedException {
      process.destroyForcibly().waitFor();
    }
  }
}
