package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * An application changes its stores and its Kafka between runs, through a real broker, and keeps
 * its state directory. No count may be lost.
 */
final class SwitchTest extends BrokerFixture {
  private static final Jvm LATEST = Jvm.BRIEF;
  private static final Jvm EARLIER = Jvm.BRIEF.onEarlierKafka();
  private static final Class<?> ISAM = IsamDslStoreSuppliers.class;
  private static final Class<?> ROCKS = BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class;

  private final long time = System.currentTimeMillis();
  private String name;
  private String guarantee;
  private int sent;

  @Test
  void aStoreThatReturnsRestoresWhatItMissed() throws Exception {
    begin("returns", StreamsConfig.AT_LEAST_ONCE);
    count(100, LATEST, ISAM);
    count(100, EARLIER, ROCKS);
    assertContains("count=201", count(1, LATEST, ISAM));
    count(100, EARLIER, ROCKS);
    count(1, EARLIER, ISAM);
    assertOnlyTheNewGlobalRecordIsRestored(count(1, EARLIER, ISAM));
    assertOnlyTheNewGlobalRecordIsRestored(count(1, LATEST, ISAM));
  }

  /** Kafka Streams would wipe the task, the unlogged store too, if a new store had no offset. */
  @ParameterizedTest(name = "on the latest Kafka: {0}")
  @ValueSource(booleans = {false, true})
  void aSwitchUnderExactlyOnceKeepsAStoreWithoutAChangelog(boolean latest) throws Exception {
    begin("switch-" + latest, StreamsConfig.EXACTLY_ONCE_V2);
    Jvm jvm = latest ? LATEST : EARLIER;
    count(100, jvm, ROCKS);
    assertContains("unlogged=101", count(1, jvm, ISAM));
    String again = count(1, jvm.withoutRocksDb(), ISAM);
    assertContains("unlogged=102", again);
    assertOnlyTheNewGlobalRecordIsRestored(again);
  }

  private static void assertOnlyTheNewGlobalRecordIsRestored(String counts) {
    assertContains("restored=1", counts);
  }

  private void begin(String application, String processingGuarantee) throws Exception {
    name = application;
    guarantee = processingGuarantee;
    createTopics(1, name + "-input", name + "-table");
  }

  /** Sends more records, runs the application until it has counted them, and checks its counts. */
  @SuppressWarnings("FutureReturnValueIgnored") // A lost record would show in the counts.
  private String count(int records, Jvm jvm, Class<?> stores) throws Exception {
    try (var producer = newProducer()) {
      for (int i = 0; i < records; i++) {
        String number = Integer.toString(++sent);
        producer.send(new ProducerRecord<>(name + "-table", number, number));
        producer.send(new ProducerRecord<>(name + "-input", 0, time, "key", number));
      }
    }
    String counts =
        jvm.run(Counter.class, broker.address, name, directory, stores.getName(), guarantee, sent);
    for (String store : List.of("count", "window", "global")) {
      assertContains(store + "=" + sent, counts);
    }
    return counts;
  }

  private static void assertContains(String figure, String counts) {
    assertTrue(List.of(counts.split("[{}, ]+")).contains(figure), figure + " in " + counts);
  }
}
