package io.github.isam4j.kafka;

import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/** Kafka's key-value store, reduced to lookups, scans and writes of stored keys. */
class IsamKeyValueStore extends IsamStore implements KeyValueStore<Bytes, byte[]> {
  IsamKeyValueStore(StoreSpec spec) {
    super(spec);
  }

  private IsamKeyValueStore(IsamKeyValueStore store, IsolationLevel level) {
    super(store, level);
  }

  @Override
  public ReadOnlyKeyValueStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return new IsamKeyValueStore(this, level);
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    Bytes stored = StoredKeys.of(required(key).get());
    synchronized (shared) {
      return state().get(stored, level);
    }
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(@Nullable Bytes from, @Nullable Bytes to) {
    return between(from, to, false);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseRange(@Nullable Bytes from, @Nullable Bytes to) {
    return between(from, to, true);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    return between(null, null, false);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseAll() {
    return between(null, null, true);
  }

  @Override
  public <S extends Serializer<P>, P> KeyValueIterator<Bytes, byte[]> prefixScan(
      P prefix, S serializer) {
    Objects.requireNonNull(prefix, "prefix cannot be null");
    Objects.requireNonNull(serializer, "prefixKeySerializer cannot be null");
    return scan(StoredKeys.startingWith(serializer.serialize(null, prefix)));
  }

  private KeyValueIterator<Bytes, byte[]> between(
      @Nullable Bytes from, @Nullable Bytes to, boolean reversed) {
    return scan(isInverted(from, to) ? null : StoredKeys.between(from, to, reversed));
  }

  private KeyValueIterator<Bytes, byte[]> scan(StoredKeys.@Nullable Span span) {
    synchronized (shared) {
      OpenStore store = state();
      return new StoreIterator<>(
          store, span == null ? Entries.NONE : store.scan(span, level), StoredKeys::untagged);
    }
  }

  @Override
  public long approximateNumEntries() {
    synchronized (shared) {
      return state().size(level);
    }
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value) {
    write(List.of(writeOf(key, value)));
  }

  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    Objects.requireNonNull(entries, "entries cannot be null");
    write(entries.stream().map(entry -> writeOf(entry.key, entry.value)).toList());
  }

  @Override
  public byte @Nullable [] putIfAbsent(Bytes key, byte @Nullable [] value) {
    synchronized (shared) {
      byte[] present = get(key);
      if (present == null && value != null) {
        put(key, value);
      }
      return present;
    }
  }

  @Override
  public byte @Nullable [] delete(Bytes key) {
    synchronized (shared) {
      byte[] present = get(key);
      put(key, null);
      return present;
    }
  }

  private static Write writeOf(Bytes key, byte @Nullable [] value) {
    return new Write(StoredKeys.of(required(key).get()), value);
  }

  private void write(List<Write> writes) {
    synchronized (shared) {
      state().write(writes, -1);
    }
  }
}
