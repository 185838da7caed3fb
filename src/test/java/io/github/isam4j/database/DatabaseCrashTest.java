package io.github.isam4j.database;

import static io.github.isam4j.database.Shop.DIRECTORY;
import static io.github.isam4j.database.Shop.drain;
import static io.github.isam4j.database.Shop.longs;
import static io.github.isam4j.database.Shop.orders;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.database.Shop.Order;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Cuts the power, kills or fails at the steps of a database's life. What is left must be the
 * database after some whole commit, and that commit at least as new as the last sync.
 */
class DatabaseCrashTest {
  /** Tries every step. Otherwise it is those of the log, where commits lie, and some others. */
  private static final boolean ALL_STEPS = Boolean.getBoolean("database.allSteps");

  private static final class Workload {
    final SimulatedFileSystem disk = new SimulatedFileSystem();
    final Durability durability;

    /** The entries by name, after each commit that has begun. */
    final List<Map<String, Map<Long, Object>>> states = new ArrayList<>(List.of(Map.of()));

    final Map<String, TreeMap<Long, Object>> model = new TreeMap<>();
    int returned;
    int synced;

    Workload(Durability durability) {
      this.durability = durability;
    }

    void run() {
      try (var database = IsamDatabase.open(DIRECTORY, options(disk).withDurability(durability))) {
        create(database, "stock");
        create(database, "sold");
        model.put("orders", new TreeMap<>());
        commit(() -> orders(database));
        for (long round = 0; round < 8; round++) {
          sell(database, round);
          if (round == 2) {
            database.reorganize();
          } else if (round == 3) {
            model.remove("sold");
            commit(() -> database.drop("sold"));
            create(database, "sold");
          } else if (round == 5) {
            load(database);
          } else if (round == 6) {
            database.sync();
            synced = returned;
          }
        }
      }
      synced = returned;
    }

    private void create(IsamDatabase database, String name) {
      model.put(name, new TreeMap<>());
      commit(() -> longs(database, name));
    }

    /** One commit of several pages, with puts in three places and a range delete. */
    private void sell(IsamDatabase database, long round) {
      var stock = longs(database, "stock");
      var sold = longs(database, "sold");
      var orders = orders(database);
      try (var tx = database.begin()) {
        tx.on(stock).deleteRange(Range.lessThan(round * 8));
        model.get("stock").headMap(round * 8).clear();
        for (long id = round * 10; id < round * 10 + 15; id++) {
          var order = new Order(id, "buyer " + round);
          tx.on(stock).put(id, round);
          tx.on(sold).put(id, -round);
          tx.on(orders).put(order);
          model.get("stock").put(id, round);
          model.get("sold").put(id, -round);
          model.get("orders").put(id, order);
        }
        commit(tx::commit);
      }
    }

    private void load(IsamDatabase database) {
      try (var loader = longs(database, "sold").loader()) {
        for (long id = 0; id < 100; id++) {
          loader.add(id, id);
          model.get("sold").put(id, id);
        }
        commit(loader::commit);
      }
    }

    private void commit(Runnable action) {
      Map<String, Map<Long, Object>> state = new TreeMap<>();
      model.forEach((name, entries) -> state.put(name, Map.copyOf(entries)));
      states.add(state);
      action.run();
      returned = states.size() - 1;
      synced = durability == Durability.SYNC ? returned : synced;
    }

    /** Returns which state it was. */
    int assertWhole(SimulatedFileSystem left, int oldestAllowed, Object when) {
      int found = states.lastIndexOf(recover(left));
      assertTrue(found >= oldestAllowed, when + " left state " + found + " for " + oldestAllowed);
      return found;
    }
  }

  private static IsamOptions options(SimulatedFileSystem disk) {
    return SmallSegments.of(IsamOptions.defaults(), 512)
        .withFileSystem(disk)
        .withPageSize(512)
        .withReorganizeThresholds(0.25, 0.5, 4096)
        .withReorganizeExecutor(Runnable::run);
  }

  private static Map<String, Map<Long, ?>> recover(SimulatedFileSystem disk) {
    Map<String, Map<Long, ?>> found = new TreeMap<>();
    try (var database = IsamDatabase.open(DIRECTORY, options(disk).withAutoReorganize(false))) {
      database.verify();
      for (String name : database.names()) {
        if (name.equals("orders")) {
          found.put(name, drain(orders(database).scan(Range.all())));
          orders(database).verify();
        } else {
          found.put(name, drain(longs(database, name).scan(Range.all())));
          assertEquals(found.get(name).size(), longs(database, name).size());
        }
      }
      assertEquals(0, longs(database, "created after the crash").size());
    }
    return found;
  }

  @ParameterizedTest
  @EnumSource(Durability.class)
  void aCommitAcrossIndexesIsWholeOrAbsent(Durability durability) {
    var workload = new Workload(durability);
    var random = new Random(1);
    Set<Integer> seen = new HashSet<>();
    workload.disk.beforeEachStep(
        step -> {
          if (step.kind().writes()
              && (ALL_STEPS || step.name().contains("overflow") || random.nextInt(25) == 0)) {
            workload.assertWhole(workload.disk.afterPowerLoss(random), workload.synced, step);
            seen.add(workload.assertWhole(workload.disk.afterKill(), workload.returned, step));
          }
        });
    workload.run();
    workload.assertWhole(workload.disk.afterPowerLoss(random), workload.synced, "the end");
    assertEquals(workload.states.size(), seen.size(), "each state has been met");
  }

  @Test
  void aFailedWriteLeavesWholeCommitsAndNothingOpen() {
    var healthy = new Workload(Durability.SYNC);
    List<Long> writes = new ArrayList<>();
    healthy.disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            writes.add(step.number());
          }
        });
    healthy.run();
    int stride = ALL_STEPS ? 1 : 29;
    for (int i = 0; i < writes.size(); i += stride) {
      long failing = writes.get(i);
      var workload = new Workload(Durability.SYNC);
      workload.disk.injectFaults(step -> step.number() == failing ? Fault.FAIL : Fault.NONE);
      try {
        workload.run();
      } catch (StorageException e) {
        assertFalse(e.getMessage().isEmpty());
      }
      assertEquals(List.of(), workload.disk.leaks(), "step " + failing);
      workload.assertWhole(workload.disk.afterKill(), workload.returned, "failing " + failing);
    }
  }
}
