package io.github.isam4j.kafka;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Runs a {@link Broker} for the tests of one class, and gives each test a directory. */
abstract class BrokerFixture {
  static Broker broker;

  @TempDir Path directory;

  @BeforeAll
  static void startBroker(@TempDir Path logs) throws Exception {
    broker = new Broker(logs);
  }

  @AfterAll
  static void stopBroker() {
    try (Broker running = broker) {
      broker = null;
    }
  }

  static void createTopics(int partitions, String... names) throws Exception {
    var topics = Stream.of(names).map(name -> new NewTopic(name, partitions, (short) 1)).toList();
    try (var admin = Admin.create(Map.of("bootstrap.servers", broker.address))) {
      admin.createTopics(topics).all().get();
    }
  }

  static KafkaProducer<String, String> newProducer() {
    var text = new StringSerializer();
    return new KafkaProducer<>(Map.of("bootstrap.servers", broker.address), text, text);
  }
}
