package io.github.isam4j.kafka;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/**
 * The suppliers. Each is made from the RocksDB supplier that it replaces, which has checked the
 * arguments and chosen the length of a time segment. That needs no class of RocksDB itself.
 */
final class Suppliers {
  private Suppliers() {}

  static KeyValueBytesStoreSupplier keyValues(
      KeyValueBytesStoreSupplier rocksDb, ValueFormat format) {
    KafkaRelease.requireSupported();
    var spec = new StoreSpec(rocksDb, format, null, 0);
    return format == ValueFormat.HEADERS ? WithHeaders.keyValues(spec) : new KeyValues(spec);
  }

  static WindowBytesStoreSupplier windows(
      WindowBytesStoreSupplier rocksDb, ValueFormat format, boolean byTime) {
    KafkaRelease.requireSupported();
    var layout = new TimeLayout(TimeLayout.Kind.WINDOWS, rocksDb.segmentIntervalMs(), byTime);
    var spec = new StoreSpec(rocksDb, format, layout, rocksDb.retentionPeriod());
    return format == ValueFormat.HEADERS ? WithHeaders.windows(spec) : new Windows(spec);
  }

  static SessionBytesStoreSupplier sessions(
      SessionBytesStoreSupplier rocksDb, ValueFormat format, boolean byTime) {
    KafkaRelease.requireSupported();
    var layout = new TimeLayout(TimeLayout.Kind.SESSIONS, rocksDb.segmentIntervalMs(), byTime);
    var spec = new StoreSpec(rocksDb, format, layout, rocksDb.retentionPeriod());
    return format == ValueFormat.HEADERS ? WithHeaders.sessions(spec) : new Sessions(spec);
  }

  private abstract static class Base<S extends StateStore> implements StoreSupplier<S> {
    final StoreSpec spec;

    Base(StoreSpec spec) {
      this.spec = spec;
    }

    @Override
    public String name() {
      return spec.name();
    }

    @Override
    public String metricsScope() {
      return spec.metricsScope();
    }
  }

  private static class KeyValues extends Base<KeyValueStore<Bytes, byte[]>>
      implements KeyValueBytesStoreSupplier {
    KeyValues(StoreSpec spec) {
      super(spec);
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return MarkedStores.keyValues(spec);
    }
  }

  private static class Windows extends Base<WindowStore<Bytes, byte[]>>
      implements WindowBytesStoreSupplier {
    private final WindowBytesStoreSupplier rocksDb;

    Windows(StoreSpec spec) {
      super(spec);
      rocksDb = (WindowBytesStoreSupplier) spec.rocksDb();
    }

    @Override
    public WindowStore<Bytes, byte[]> get() {
      return MarkedStores.windows(spec);
    }

    @Override
    public long segmentIntervalMs() {
      return rocksDb.segmentIntervalMs();
    }

    @Override
    public long windowSize() {
      return rocksDb.windowSize();
    }

    @Override
    public boolean retainDuplicates() {
      return rocksDb.retainDuplicates();
    }

    @Override
    public long retentionPeriod() {
      return spec.retentionMs();
    }
  }

  private static class Sessions extends Base<SessionStore<Bytes, byte[]>>
      implements SessionBytesStoreSupplier {
    Sessions(StoreSpec spec) {
      super(spec);
    }

    @Override
    public SessionStore<Bytes, byte[]> get() {
      return MarkedStores.sessions(spec);
    }

    @Override
    public long segmentIntervalMs() {
      return ((SessionBytesStoreSupplier) spec.rocksDb()).segmentIntervalMs();
    }

    @Override
    public long retentionPeriod() {
      return spec.retentionMs();
    }
  }

  /** A holder that only Kafka 4.3 and later reach, as in {@link MarkedStores}. */
  private static final class WithHeaders {
    static KeyValueBytesStoreSupplier keyValues(StoreSpec spec) {
      return new HeadersKeyValues(spec);
    }

    static WindowBytesStoreSupplier windows(StoreSpec spec) {
      return new HeadersWindows(spec);
    }

    static SessionBytesStoreSupplier sessions(StoreSpec spec) {
      return new HeadersSessions(spec);
    }

    private static final class HeadersKeyValues extends KeyValues
        implements HeadersBytesStoreSupplier {
      HeadersKeyValues(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class HeadersWindows extends Windows implements HeadersBytesStoreSupplier {
      HeadersWindows(StoreSpec spec) {
        super(spec);
      }
    }

    private static final class HeadersSessions extends Sessions
        implements HeadersBytesStoreSupplier {
      HeadersSessions(StoreSpec spec) {
        super(spec);
      }
    }
  }
}
