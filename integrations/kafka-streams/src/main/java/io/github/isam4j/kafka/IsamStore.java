package io.github.isam4j.kafka;

import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.internals.StoreQueryUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What Kafka's kinds of store have in common, over an {@link OpenStore}. Kafka Streams may close a
 * store and initialize it again.
 *
 * <p>The view that {@code readOnly} returns is a second instance, with the same {@link Shared}
 * state and another isolation level.
 */
abstract class IsamStore implements StateStore {
  /** The stream thread, the restoring thread and interactive queries take turns on its monitor. */
  static final class Shared {
    /** Null while closed. Changed and used under the monitor. */
    private volatile @Nullable OpenStore state;

    /** The live position of the last state, which Kafka Streams reads for every write. */
    private volatile Position position = Position.emptyPosition();

    @Nullable OpenStore current() {
      return state;
    }
  }

  final StoreSpec spec;
  final Shared shared;
  final IsolationLevel level;

  IsamStore(StoreSpec spec) {
    this.spec = spec;
    this.shared = new Shared();
    this.level = READ_UNCOMMITTED;
  }

  IsamStore(IsamStore store, IsolationLevel level) {
    this.spec = store.spec;
    this.shared = store.shared;
    this.level = Objects.requireNonNull(level, "isolationLevel cannot be null");
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    open(context);
    try {
      StoreMetrics.addGauges(spec, context, this::measure);
      context.register(root, (RecordBatchingStateRestoreCallback) this::restore);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  final void open(StateStoreContext context) {
    synchronized (shared) {
      if (shared.state != null) {
        throw new IllegalStateException("Store " + name() + " is open already");
      }
      var opened = new OpenStore(spec, context);
      shared.position = opened.position(READ_UNCOMMITTED);
      shared.state = opened;
    }
  }

  /** To be called, and its result used, under the monitor. */
  final OpenStore state() {
    OpenStore open = shared.state;
    if (open == null) {
      throw StoreIndex.closed(name());
    }
    return open;
  }

  private long measure(ToLongFunction<OpenStore> figure) {
    synchronized (shared) {
      return isOpen() ? figure.applyAsLong(state()) : 0;
    }
  }

  /** Whether a range's ends are in the wrong order, which is warned of in Kafka's own words. */
  static boolean isInverted(@Nullable Bytes from, @Nullable Bytes to) {
    boolean inverted =
        from != null && to != null && Arrays.compareUnsigned(from.get(), to.get()) > 0;
    if (inverted) {
      LoggerFactory.getLogger(IsamStore.class)
          .warn(
              "Returning empty iterator for fetch with invalid key range: from > to. This may be due"
                  + " to range arguments set in the wrong order, or serdes that don't preserve"
                  + " ordering when lexicographically comparing the serialized bytes. Note that the"
                  + " built-in numerical serdes do not follow this for negative numbers");
    }
    return inverted;
  }

  static Bytes required(Bytes key) {
    return Objects.requireNonNull(key, "key cannot be null");
  }

  void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    synchronized (shared) {
      state().restore(records);
    }
  }

  @Override
  public void commit(Map<TopicPartition, Long> changelogOffsets) {
    synchronized (shared) {
      if (isOpen()) {
        state().commit(changelogOffsets);
      }
    }
  }

  @Override
  @SuppressWarnings("deprecation") // Kafka Streams calls it before release 4.3.
  public void flush() {
    synchronized (shared) {
      if (isOpen()) {
        state().flush();
      }
    }
  }

  @Override
  public @Nullable Long committedOffset(TopicPartition partition) {
    synchronized (shared) {
      return state().committedOffset(partition);
    }
  }

  @Override
  @SuppressWarnings("deprecation") // Kafka Streams still asks, and assumes false.
  public boolean managesOffsets() {
    return true;
  }

  @Override
  public long approximateNumUncommittedBytes() {
    return measure(OpenStore::uncommittedBytes);
  }

  @Override
  public Position getPosition() {
    return shared.position;
  }

  @Override
  public <R> QueryResult<R> query(Query<R> query, PositionBound bound, QueryConfig config) {
    IsolationLevel asked = KafkaRelease.SINCE_4_4 ? config.getIsolationLevel() : READ_UNCOMMITTED;
    synchronized (shared) {
      OpenStore open = shared.state;
      return open == null
          ? StoreQueryUtils.handleBasicQueries(query, bound, config, this, shared.position, null)
          : StoreQueryUtils.handleBasicQueries(
              query, bound, config, this, open.position(asked), open.context);
    }
  }

  @Override
  public String name() {
    return spec.name();
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  public boolean isOpen() {
    return shared.state != null;
  }

  @Override
  public void close() {
    synchronized (shared) {
      OpenStore open = shared.state;
      shared.state = null;
      if (open != null) {
        open.close();
      }
    }
  }
}
