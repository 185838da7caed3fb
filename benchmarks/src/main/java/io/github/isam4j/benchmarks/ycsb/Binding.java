package io.github.isam4j.benchmarks.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Vector;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import site.ycsb.ByteArrayByteIterator;
import site.ycsb.ByteIterator;
import site.ycsb.Client;
import site.ycsb.DB;
import site.ycsb.Status;

/**
 * YCSB's view of a {@link Store}, for one client thread. A record is one value: its fields in
 * order, then a hash of its key, by which every record that is read is checked.
 */
public final class Binding extends DB {
  static final int FIELD_COUNT = 10;
  static final int FIELD_BYTES = 100;

  private static final int HASH_OFFSET = FIELD_COUNT * FIELD_BYTES;
  private static final List<String> FIELDS =
      IntStream.range(0, FIELD_COUNT).mapToObj(i -> "field" + i).toList();

  /** No scan may end before {@code lastKey}, the greatest at the start. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Opened(Store store, byte[] lastKey) {}

  private static volatile @Nullable Opened opened;

  private final Store store;
  private final byte[] lastKey;
  private final StoreReader reader;

  /** For YCSB's client, which finds the store that {@link #main} has opened. */
  public Binding() {
    this(requireNonNull(opened).store(), requireNonNull(opened).lastKey());
  }

  Binding(Store store, byte[] lastKey) {
    this.store = store;
    this.lastKey = lastKey;
    this.reader = store.reader();
  }

  /**
   * Opens and warms a store off the clock, and hands over to YCSB's client.
   *
   * @param arguments the store's kind, its directory, then the client's own arguments
   */
  public static void main(String[] arguments) {
    Store store = Names.parse(StoreKind.class, arguments[0]).open(Path.of(arguments[1]));
    byte[] lastKey = {};
    try (StoreReader reader = store.reader()) {
      for (boolean found = reader.seek(new byte[0]); found; found = reader.next()) {
        lastKey = reader.key();
        Answers.check(belongsTo(lastKey, reader.value()), "a stored record");
      }
    }
    opened = new Opened(store, lastKey);
    boolean loading = arguments[2].equals("-load");
    // The client ends with System.exit.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> finish(store, loading)));
    Stream<String> own = Stream.of(arguments).skip(2);
    Client.main(
        Stream.concat(own, Stream.of("-db", Binding.class.getName())).toArray(String[]::new));
  }

  private static void finish(Store store, boolean loading) {
    try (store) {
      if (loading) {
        store.settle();
      }
    } catch (RuntimeException e) {
      e.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  @Override
  public Status read(
      String table, String key, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
    byte[] keyBytes = key.getBytes(UTF_8);
    return decode(keyBytes, reader.get(keyBytes), fields, result);
  }

  @Override
  @SuppressWarnings({"JdkObsolete", "NonApiType"}) // The signature is YCSB's.
  public Status scan(
      String table,
      String startKey,
      int count,
      @Nullable Set<String> fields,
      Vector<HashMap<String, ByteIterator>> result) {
    byte[] start = startKey.getBytes(UTF_8);
    if (!reader.seek(start) || !Arrays.equals(start, reader.key())) {
      return Status.NOT_FOUND;
    }
    byte[] previous = {};
    do {
      byte[] key = reader.key();
      HashMap<String, ByteIterator> record = new HashMap<>();
      if (!decode(key, reader.value(), fields, record).isOk()
          || Arrays.compareUnsigned(previous, key) >= 0) {
        return Status.UNEXPECTED_STATE;
      }
      result.add(record);
      previous = key;
    } while (result.size() < count && reader.next());
    boolean whole = result.size() == count || Arrays.compareUnsigned(previous, lastKey) >= 0;
    return whole ? Status.OK : Status.UNEXPECTED_STATE;
  }

  @Override
  public Status update(String table, String key, Map<String, ByteIterator> values) {
    byte[] keyBytes = key.getBytes(UTF_8);
    byte[] record = reader.get(keyBytes);
    if (record == null) {
      return Status.NOT_FOUND;
    }
    return belongsTo(keyBytes, record) ? write(keyBytes, record, values) : Status.UNEXPECTED_STATE;
  }

  @Override
  public Status insert(String table, String key, Map<String, ByteIterator> values) {
    byte[] keyBytes = key.getBytes(UTF_8);
    ByteBuffer record = ByteBuffer.allocate(HASH_OFFSET + Integer.BYTES);
    return write(keyBytes, record.putInt(HASH_OFFSET, Arrays.hashCode(keyBytes)).array(), values);
  }

  /** No core workload deletes. */
  @Override
  public Status delete(String table, String key) {
    return Status.NOT_IMPLEMENTED;
  }

  @Override
  public void cleanup() {
    reader.close();
  }

  private Status write(byte[] key, byte[] record, Map<String, ByteIterator> values) {
    values.forEach(
        (field, value) ->
            System.arraycopy(
                value.toArray(), 0, record, FIELDS.indexOf(field) * FIELD_BYTES, FIELD_BYTES));
    reader.releaseView();
    store.put(key, record);
    return Status.OK;
  }

  private static Status decode(
      byte[] key,
      byte @Nullable [] record,
      @Nullable Set<String> fields,
      Map<String, ByteIterator> result) {
    if (record == null) {
      return Status.NOT_FOUND;
    }
    for (int i = 0; i < FIELD_COUNT; i++) {
      if (fields == null || fields.contains(FIELDS.get(i))) {
        result.put(FIELDS.get(i), new ByteArrayByteIterator(record, i * FIELD_BYTES, FIELD_BYTES));
      }
    }
    return belongsTo(key, record) ? Status.OK : Status.UNEXPECTED_STATE;
  }

  private static boolean belongsTo(byte[] key, byte[] record) {
    return ByteBuffer.wrap(record).getInt(HASH_OFFSET) == Arrays.hashCode(key);
  }
}
