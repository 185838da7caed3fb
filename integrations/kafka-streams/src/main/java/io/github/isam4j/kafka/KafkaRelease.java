package io.github.isam4j.kafka;

import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.StateStore;
import org.slf4j.LoggerFactory;

/**
 * What the Kafka Streams on the class path can do. The store is compiled against the latest
 * release, so whatever an earlier one lacks must only be reached behind one of these flags.
 */
final class KafkaRelease {
  /** From 4.3 on, stores keep their own offsets, and values may have headers. */
  static final boolean SINCE_4_3 = has("org.apache.kafka.streams.state.HeadersBytesStore");

  /** From 4.4 on, stores may be transactional, and a restore asks for their retention. */
  static final boolean SINCE_4_4 =
      has("org.apache.kafka.streams.state.internals.WithRetentionPeriod");

  private static final String VERSION = readVersion();

  private KafkaRelease() {}

  /** A build that does not state its version is given the benefit of the doubt. */
  static void requireSupported() {
    if (VERSION.matches("([0-3]\\.|4\\.0\\.).*")) {
      throw new StreamsException(
          "isam4j's stores need Kafka Streams 4.1 to 4.4, but found " + VERSION + ".");
    }
  }

  static void requireHeaders() {
    requireSupported();
    if (!SINCE_4_3) {
      throw new StreamsException(
          "A store with headers needs Kafka Streams 4.3 or 4.4, but found " + VERSION + ".");
    }
  }

  /**
   * Whether this thread is in the commit that ends a task's restore. Nothing but its caller tells
   * that commit from the periodic ones. A wrong "no" only moves work to the store's first use.
   */
  static boolean isEndingRestore() {
    return StackWalker.getInstance()
        .walk(
            calls ->
                calls.anyMatch(call -> call.getMethodName().equals("maybeCompleteRestoration")));
  }

  private static boolean has(String className) {
    try {
      Class.forName(className, false, StateStore.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private static String readVersion() {
    var properties = new Properties();
    try (InputStream in =
        StateStore.class.getResourceAsStream("/kafka/kafka-streams-version.properties")) {
      if (in != null) {
        properties.load(in);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(KafkaRelease.class).debug("Cannot read Kafka's version", e);
    }
    return properties.getProperty("version", "an unknown version").trim();
  }
}
