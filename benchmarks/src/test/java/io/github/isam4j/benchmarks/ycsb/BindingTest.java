package io.github.isam4j.benchmarks.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Vector;
import org.junit.jupiter.api.Test;
import site.ycsb.Status;

class BindingTest {
  @Test
  void aScanEndsAtItsCountOrAtTheLastKey() {
    assertEquals(Status.OK, scanFromA(2, "a", "b", "c", "d"));
    assertEquals(Status.OK, scanFromA(9, "a", "b", "c", "d"));
    assertEquals(Status.OK, scanFromA(9, "a", "b", "c", "d", "inserted since"));
  }

  @Test
  void aScanOutOfOrderIsNoticed() {
    assertEquals(Status.UNEXPECTED_STATE, scanFromA(4, "a", "c", "b", "d"));
    assertEquals(Status.UNEXPECTED_STATE, scanFromA(4, "a", "b", "b", "d"));
  }

  @Test
  void aScanThatEndsEarlyIsNoticed() {
    assertEquals(Status.UNEXPECTED_STATE, scanFromA(4, "a", "b", "c"));
    assertEquals(Status.UNEXPECTED_STATE, scanFromA(9, "a", "b", "c"));
  }

  @Test
  void aScanThatStartsElsewhereIsNoticed() {
    assertEquals(Status.NOT_FOUND, scanFromA(3, "b", "c", "d"));
  }

  /** Scans a store whose last key should be "d", and which answers with sound records of these. */
  @SuppressWarnings("JdkObsolete") // YCSB takes a Vector.
  private static Status scanFromA(int count, String... answer) {
    var binding = new Binding(new Replay(), "d".getBytes(UTF_8));
    for (String key : answer) {
      binding.insert("table", key, Map.of());
    }
    return binding.scan("table", "a", count, null, new Vector<>());
  }

  /** A store that answers any scan with all that was put, in the order of the puts. */
  private static final class Replay implements Store, StoreReader {
    private final List<byte[]> keys = new ArrayList<>();
    private final List<byte[]> values = new ArrayList<>();
    private int position;

    @Override
    public StoreReader reader() {
      return this;
    }

    @Override
    public void put(byte[] key, byte[] value) {
      keys.add(key);
      values.add(value);
    }

    @Override
    public void putAll(Entries entries, int from, int to) {
      throw new UnsupportedOperationException();
    }

    @Override
    public byte[] get(byte[] key) {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean seek(byte[] key) {
      position = 0;
      return !keys.isEmpty();
    }

    @Override
    public boolean next() {
      return ++position < keys.size();
    }

    @Override
    public byte[] key() {
      return keys.get(position);
    }

    @Override
    public byte[] value() {
      return values.get(position);
    }

    @Override
    public void close() {}
  }
}
