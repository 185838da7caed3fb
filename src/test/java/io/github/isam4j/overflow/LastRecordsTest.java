package io.github.isam4j.overflow;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.support.Cache;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LastRecordsTest {
  @Test
  void itHasEveryKeyThatWasAddedAndFewOthers() {
    try (Cache.Account cache = new Cache(64 << 20).open();
        var records = new LastRecords(cache)) {
      long[] added = new Random(1).longs(100_000).toArray();
      for (int i = 0; i < added.length; i++) {
        records.add(added[i], i, -1);
      }
      assertTrue(
          Arrays.stream(added).allMatch(hash -> LastRecords.mayHold(records.slotsFor(hash), hash)));
      assertTrue(
          new Random(2)
                  .longs(100_000)
                  .filter(hash -> LastRecords.mayHold(records.slotsFor(hash), hash))
                  .count()
              < 200);
    }
  }

  @Test
  void aKeysNextRecordTakesTheSlotOfItsLast() {
    try (Cache.Account cache = new Cache(64 << 20).open();
        var records = new LastRecords(cache)) {
      for (int version = 0; version < 100_000; version++) {
        records.add(42, version, version - 1);
      }
      assertEquals(1, Arrays.stream(records.slotsFor(42)).filter(slot -> slot != 0).count());
    }
  }

  @Test
  void pastItsShareOfTheBudgetItGivesUpForGood() {
    try (Cache.Account cache = new Cache(64 << 10).open();
        var records = new LastRecords(cache)) {
      new Random(3).longs(10_000).forEach(hash -> records.add(hash, 0, -1));
      assertNull(records.slotsFor(42));
      assertEquals(0, cache.usedBytes());
    }
  }
}
