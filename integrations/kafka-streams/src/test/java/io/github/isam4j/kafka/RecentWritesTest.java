package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A window store answers rightly while its writes move from the heap to the index. */
final class RecentWritesTest extends StoreFixture {
  private final List<HeapBudget.Share> crowd = new ArrayList<>(List.of(new HeapBudget.Share()));
  private final Map<String, NavigableMap<Long, String>> model = new HashMap<>();
  private final Random random = new Random(3);
  private long step;

  @AfterEach
  void leaveTheHeapBudget() {
    crowd.forEach(HeapBudget.Share::close);
  }

  /** The first share is large enough for bulk loads, and the second is not. */
  @ParameterizedTest
  @EnumSource(names = {"EXACTLY_ONCE", "TRANSACTIONAL"})
  void staysWithinItsShareAsOtherStoresOpen(Guarantee guarantee) {
    var task = new TaskContext(directory, guarantee);
    var store =
        open(task, IsamStores.windowStore(NAME, Duration.ofHours(1), Duration.ofMillis(1), false));
    for (long shareBytes : new long[] {5 << 20, 256 << 10}) {
      while (crowd.get(0).evenBytes() > shareBytes) {
        crowd.add(new HeapBudget.Share());
      }
      for (long steps = shareBytes / 32; steps > 0; steps--) {
        change(store);
        if (++step % 1_000 == 0 && guarantee == Guarantee.TRANSACTIONAL) {
          store.commit(Map.of(CHANGELOG, step));
        }
      }
      long heldBytes = task.metric("size-all-mem-tables").longValue();
      assertTrue(heldBytes > shareBytes / 2 && heldBytes <= shareBytes, heldBytes + " bytes");
    }
    assertEquals(
        model.values().stream().mapToInt(Map::size).sum(), drain(store.all()).size(), "entries");
  }

  /** Reads and writes a window: mostly a recent one, and now and then one of a very busy key. */
  private void change(WindowStore<Bytes, byte[]> store) {
    boolean busy = random.nextInt(10) == 0;
    String key = busy ? "busy" : "k" + random.nextInt(20_000);
    long now = busy ? step : step / 20_000;
    long time = Math.max(0, now - random.nextInt(random.nextInt(5) == 0 ? 1 + (int) now : 2));
    var windows = model.computeIfAbsent(key, absent -> new TreeMap<>());
    assertEquals(windows.get(time), text(store.fetch(key(key), time)));
    if (random.nextInt(4) == 0) {
      assertEquals(
          windows.subMap(time - 3, true, time + 3, true).entrySet().toString(),
          drain(store.fetch(key(key), time - 3, time + 3)).toString());
    }
    String value = random.nextInt(8) == 0 ? null : "v" + step;
    store.put(key(key), bytes(value), time);
    windows.compute(time, (same, old) -> value);
  }
}
