package io.github.isam4j.support;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CacheTest {
  private static final int BUDGET = 1000;

  private final Cache cache = new Cache(BUDGET);
  private final Cache.Account account = cache.open();

  /** Each item is its own size, so that the books can be checked against what the slots hold. */
  @Test
  void accountsMatchTheirSlotsAndKeepToTheBudgetTogether() {
    var random = new Random(1);
    List<Cache.Account> accounts = List.of(account, cache.open(), cache.open());
    var slots = accounts.stream().map(each -> new CacheSlots<Integer>(each, 40)).toList();
    for (int step = 0; step < 20_000; step++) {
      change(slots.get(random.nextInt(slots.size())), 40, random);
      assertTrue(accounts.stream().mapToLong(Cache.Account::usedBytes).sum() <= BUDGET);
      if (step % 50 == 0) {
        slots.forEach(each -> assertEquals(heldBytes(each, 40), each.account().usedBytes()));
      }
    }
  }

  @Test
  void anItemInUseOutlastsThoseThatAreReadOnce() {
    var slots = new CacheSlots<Integer>(account, 1000);
    int reloads = 0;
    for (int slot = 1; slot < 1000; slot++) {
      if (slots.get(0) == null) {
        slots.replace(0, null, 10, 10);
        reloads++;
      }
      slots.replace(slot, null, 10, 10);
    }
    assertTrue(reloads < 15, reloads + " reloads");
    assertEquals(BUDGET, heldBytes(slots, 1000));
  }

  @Test
  void anIdleIndexGivesWayToABusyOne() {
    var idle = filled(account, 100);
    Cache.Account busy = cache.open();
    var slots = new CacheSlots<Integer>(busy, 90);
    for (int read = 0; read < 20 * 90; read++) {
      if (slots.get(read % 90) == null) {
        slots.replace(read % 90, null, 10, 10);
      }
    }
    assertEquals(900, busy.usedBytes());
    assertEquals(100, heldBytes(idle, 100));
  }

  @Test
  void anItemLargerThanTheBudgetLeavesRoomForOthers() {
    var large = new CacheSlots<String>(account, 1);
    large.replace(0, null, "large", 10 * BUDGET);
    assertEquals(BUDGET / 2, heldBytes(filled(account, 50), 50));
    assertEquals("large", large.get(0));
  }

  @Test
  void aReplaceThatComesLateChangesNothing() {
    var slots = new CacheSlots<String>(account, 1);
    slots.replace(0, null, "first", 10);
    slots.replace(0, null, "second", 20);
    slots.resize(0, "second", 30);
    assertEquals("first", slots.get(0));
    assertEquals(10, account.usedBytes());
  }

  @Test
  void pinnedBytesPushSlotsOutOfHalfOfTheBudgetAtMost() {
    var slots = filled(account, 100);
    Cache.Account other = cache.open();
    other.claim(300, 300);
    assertEquals(700, heldBytes(slots, 100));
    other.claim(5000, 5000);
    assertEquals(500, heldBytes(slots, 100));
    assertFalse(account.hasRoomFor(1));
    other.close();
    assertTrue(account.hasRoomFor(500));
  }

  @Test
  void theLargestClaimIsAskedForReliefOnceAllTakeHalfOfTheBudget() {
    List<String> asked = new ArrayList<>();
    Cache.Account small = cache.open();
    account.setRelief(() -> asked.add("large"));
    small.setRelief(() -> asked.add("small"));
    account.claim(0, 400);
    small.claim(0, 99);
    cache.open().claim(0, 5000); // It cannot reorganize, so its claim does not count.
    assertEquals(List.of(), asked);
    assertFalse(account.mustRelieve());

    small.claim(0, 100);
    assertEquals(List.of("large"), asked);
    assertTrue(account.mustRelieve());
    assertFalse(small.mustRelieve());
  }

  @Test
  void aClosedAccountKeepsNothing() {
    var before = filled(account, 50);
    account.claim(100, 100);
    account.close();
    account.claim(100, 100);
    before.replace(0, null, 10, 10);
    assertEquals(0, heldBytes(before, 50) + heldBytes(filled(account, 50), 50));
    assertEquals(0, account.usedBytes());
    assertTrue(cache.open().hasRoomFor(BUDGET));
  }

  @Test
  void threadsThatRaceWithEachOtherAndACloseLeaveNothingOnTheBooks() {
    for (int round = 0; round < 100; round++) {
      Cache.Account raced = cache.open();
      var slots = new CacheSlots<Integer>(raced, 30);
      List<CompletableFuture<Void>> threads = new ArrayList<>();
      for (int thread = 0; thread < 3; thread++) {
        var random = new Random(3L * round + thread);
        Runnable work = () -> IntStream.range(0, 2000).forEach(step -> change(slots, 30, random));
        threads.add(CompletableFuture.runAsync(work, task -> new Thread(task).start()));
      }
      threads.get(0).join();
      raced.close();
      threads.forEach(CompletableFuture::join);
      assertEquals(0, heldBytes(slots, 30));
      assertEquals(0, raced.usedBytes());
    }
    assertTrue(account.hasRoomFor(BUDGET) && !account.hasRoomFor(BUDGET + 1));
  }

  private static void change(CacheSlots<Integer> slots, int count, Random random) {
    int slot = random.nextInt(count);
    int size = 1 + random.nextInt(100);
    if (random.nextInt(10) == 0) {
      slots.clear(slot);
    } else {
      slots.replace(slot, slots.get(slot), size, size);
    }
  }

  private static CacheSlots<Integer> filled(Cache.Account account, int count) {
    var slots = new CacheSlots<Integer>(account, count);
    IntStream.range(0, count).forEach(slot -> slots.replace(slot, null, 10, 10));
    return slots;
  }

  private static long heldBytes(CacheSlots<Integer> slots, int count) {
    return IntStream.range(0, count)
        .mapToObj(slots::get)
        .filter(Objects::nonNull)
        .mapToLong(size -> size)
        .sum();
  }
}
