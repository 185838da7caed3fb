package io.github.isam4j.kafka;

import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;

/** The three ways in which Kafka Streams commits a store. */
enum Guarantee {
  AT_LEAST_ONCE,
  EXACTLY_ONCE,
  TRANSACTIONAL;

  Map<String, Object> settings() {
    return Map.of(
        StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
        this == AT_LEAST_ONCE ? StreamsConfig.AT_LEAST_ONCE : StreamsConfig.EXACTLY_ONCE_V2,
        StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG,
        this == TRANSACTIONAL);
  }
}
