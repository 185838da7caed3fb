package io.github.isam4j.kafka;

import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;

/** What Kafka Streams packs into a store's values. Each format adds to the one before it. */
enum ValueFormat {
  PLAIN(0, "plain values"),
  TIMESTAMPED(1, "timestamped values"),
  HEADERS(2, "values with headers");

  /** Stands for the format in a {@link Checkpoint}. */
  final int code;

  final String description;

  ValueFormat(int code, String description) {
    this.code = code;
    this.description = description;
  }

  static ValueFormat of(StateStore store) {
    if (KafkaRelease.SINCE_4_3 && store instanceof HeadersBytesStore) {
      return HEADERS;
    }
    return store instanceof TimestampedBytesStore ? TIMESTAMPED : PLAIN;
  }

  /**
   * Converts a value of this format or an earlier one, giving it an unknown timestamp and no
   * headers. A session's value has no timestamp in any format.
   */
  byte[] upgrade(byte[] value, ValueFormat from, boolean ofSession) {
    if (from == this) {
      return value;
    }
    byte[] timestamped =
        from == PLAIN && !ofSession
            ? TimestampedBytesStore.convertToTimestampedFormat(value)
            : value;
    return this == HEADERS ? HeadersBytesStore.convertToHeaderFormat(timestamped) : timestamped;
  }
}
