package io.github.isam4j.overflow;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.support.Cache;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LastRecordsTest {
  @Test
  void itHasEveryKeyThatWasAddedAndFewOthers() {
    try (Cache.Account cache = new Cache(64 << 20).open();
        var records = new LastRecords(cache, () -> 0)) {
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
        var records = new LastRecords(cache, () -> 0)) {
      for (int version = 0; version < 100_000; version++) {
        records.add(42, version, version - 1);
      }
      assertEquals(1, Arrays.stream(records.slotsFor(42)).filter(slot -> slot != 0).count());
    }
  }

  /** Without the table, the put that next looks its key up would order the whole chain. */
  @ParameterizedTest
  @ValueSource(ints = {256 << 10, 1 << 20, 3 << 20, 4 << 20})
  void aLongChainKeepsItsTableUntilItsClaimAsksForAStep(int budgetBytes) {
    try (Cache.Account cache = new Cache(budgetBytes).open();
        var chains = new Chains(new SeldomReadLog(), 1, 100, Log.START, Balance.NONE, cache)) {
      for (long position = Log.START; chains.claimedBytes() < budgetBytes / 2; position++) {
        byte[] key = ByteBuffer.allocate(Long.BYTES).putLong(position).array();
        assertNull(chains.find(0, key, position));
        chains.link(
            0,
            Keys.hash(key),
            new RecordHeader(Change.INSERT, position, key.length, 0, 0, chains.headOf(0), 0, 0, 0),
            true);
      }
      assertTrue(cache.usedBytes() > budgetBytes / 4 && cache.usedBytes() <= budgetBytes);
    }
  }

  /** Has an insert of the empty key at every position, for the few keys whose hashes collide. */
  private static final class SeldomReadLog implements ByteStream {
    private int readCount;

    @Override
    public long length() {
      return Long.MAX_VALUE;
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      assertTrue(++readCount < 100, "Lookups of new keys have read the chain");
      Arrays.fill(target, offset, offset + maxLength, (byte) 0);
      target[offset] = 1;
      return maxLength;
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      throw new AssertionError(problem);
    }
  }

  @Test
  void pastItsShareOfTheBudgetItGivesUpForGood() {
    try (Cache.Account cache = new Cache(64 << 10).open();
        var records = new LastRecords(cache, () -> 0)) {
      new Random(3).longs(10_000).forEach(hash -> records.add(hash, 0, -1));
      assertNull(records.slotsFor(42));
      assertEquals(0, cache.usedBytes());
    }
  }
}
