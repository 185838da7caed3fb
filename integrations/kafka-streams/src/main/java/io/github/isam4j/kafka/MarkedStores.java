package io.github.isam4j.kafka;

import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;

/**
 * Kafka Streams learns about a store from the marker interfaces of its class, so there is a class
 * for each set of markers. The JVM loads every class that a method makes when it verifies that
 * method's own class. So the classes with markers that an earlier Kafka lacks are made by holders,
 * which only a later Kafka reaches.
 */
final class MarkedStores {
  private MarkedStores() {}

  static IsamKeyValueStore keyValues(StoreSpec spec) {
    return switch (spec.format()) {
      case PLAIN -> new IsamKeyValueStore(spec);
      case TIMESTAMPED -> new TimestampedKeyValues(spec);
      case HEADERS -> Since43.keyValues(spec);
    };
  }

  static IsamWindowStore windows(StoreSpec spec) {
    if (KafkaRelease.SINCE_4_4) {
      return Since44.windows(spec);
    }
    return switch (spec.format()) {
      case PLAIN -> new IsamWindowStore(spec);
      case TIMESTAMPED -> new TimestampedWindows(spec);
      case HEADERS -> Since43.windows(spec);
    };
  }

  static IsamSessionStore sessions(StoreSpec spec) {
    if (KafkaRelease.SINCE_4_4) {
      return Since44.sessions(spec);
    }
    return spec.format() == ValueFormat.HEADERS
        ? Since43.sessions(spec)
        : new IsamSessionStore(spec);
  }

  private static final class TimestampedKeyValues extends IsamKeyValueStore
      implements TimestampedBytesStore {
    TimestampedKeyValues(StoreSpec spec) {
      super(spec);
    }
  }

  private static final class TimestampedWindows extends IsamWindowStore
      implements TimestampedBytesStore {
    TimestampedWindows(StoreSpec spec) {
      super(spec);
    }
  }

  /** Values with headers. */
  private static final class Since43 {
    static IsamKeyValueStore keyValues(StoreSpec spec) {
      return new HeadersKeyValues(spec);
    }

    static IsamWindowStore windows(StoreSpec spec) {
      return new HeadersWindows(spec);
    }

    static IsamSessionStore sessions(StoreSpec spec) {
      return new HeadersSessions(spec);
    }

    private static final class HeadersKeyValues extends IsamKeyValueStore
        implements HeadersBytesStore {
      HeadersKeyValues(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class HeadersWindows extends IsamWindowStore
        implements TimestampedBytesStore, HeadersBytesStore {
      HeadersWindows(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class HeadersSessions extends IsamSessionStore
        implements HeadersBytesStore {
      HeadersSessions(StoreSpec spec) {
        super(spec);
      }
    }
  }

  /** Stores that tell their retention. */
  private static final class Since44 {
    static IsamWindowStore windows(StoreSpec spec) {
      return switch (spec.format()) {
        case PLAIN -> new ExpiringWindows(spec);
        case TIMESTAMPED -> new ExpiringTimestampedWindows(spec);
        case HEADERS -> new ExpiringHeadersWindows(spec);
      };
    }

    static IsamSessionStore sessions(StoreSpec spec) {
      return spec.format() == ValueFormat.HEADERS
          ? new ExpiringHeadersSessions(spec)
          : new ExpiringSessions(spec);
    }

    private static final class ExpiringWindows extends IsamWindowStore
        implements WithRetentionPeriod {
      ExpiringWindows(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class ExpiringTimestampedWindows extends IsamWindowStore
        implements WithRetentionPeriod, TimestampedBytesStore {
      ExpiringTimestampedWindows(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class ExpiringHeadersWindows extends IsamWindowStore
        implements WithRetentionPeriod, TimestampedBytesStore, HeadersBytesStore {
      ExpiringHeadersWindows(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class ExpiringSessions extends IsamSessionStore
        implements WithRetentionPeriod {
      ExpiringSessions(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class ExpiringHeadersSessions extends IsamSessionStore
        implements WithRetentionPeriod, HeadersBytesStore {
      ExpiringHeadersSessions(StoreSpec spec) {
        super(spec);
      }
    }
  }
}
