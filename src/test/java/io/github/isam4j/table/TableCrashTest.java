package io.github.isam4j.table;

import static io.github.isam4j.table.Person.CITY;
import static io.github.isam4j.table.Person.DIRECTORY;
import static io.github.isam4j.table.Person.EMAIL;
import static io.github.isam4j.table.Person.TAG;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.table.layout.TableSpaces;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Cuts the power, or fails, at every step of a table's life. */
class TableCrashTest {
  private record State(Set<SecondaryKey<Person, ?>> keys, List<Person> records) {}

  /** Every action is one synced commit, so a table must always be in one of two states. */
  private static final class Workload {
    final SimulatedFileSystem disk = new SimulatedFileSystem();
    final TreeMap<Long, Person> records = new TreeMap<>();
    final Set<SecondaryKey<Person, ?>> keys = new HashSet<>();
    State promised = new State(Set.of(), List.of());
    State pending = promised;
    IsamTable<Long, Person> table;

    void run() {
      try {
        open(List.of(EMAIL, CITY));
        put(person(1, "a"), (table, person) -> table.put(person));
        put(person(1, "b"), (table, person) -> table.update(person));
        load(LongStream.range(1, 120).mapToObj(id -> person(id, "c")).toList());
        records.remove(2L);
        put(
            new Person(3, "c2", null, 0, null),
            (table, person) -> {
              try (var transaction = table.begin()) {
                transaction.delete(2L);
                transaction.put(person);
                transaction.commit();
              }
            });
        act(table::close);
        open(List.of(EMAIL, CITY, TAG));
        act(() -> table.rebuildSecondaryKey("email"));
        act(table::close);
        keys.remove(CITY);
        act(() -> IsamTable.dropSecondaryKey(DIRECTORY, "city", options(disk)));
      } finally {
        if (table != null) {
          table.close();
        }
      }
    }

    private void open(List<SecondaryKey<Person, ?>> declared) {
      keys.addAll(declared);
      act(() -> table = Person.open(options(disk), declared));
    }

    private void put(Person person, BiConsumer<IsamTable<Long, Person>, Person> write) {
      records.put(person.id(), person);
      act(() -> write.accept(table, person));
    }

    private void load(List<Person> people) {
      people.forEach(person -> records.put(person.id(), person));
      act(() -> Person.load(table, people));
    }

    private void act(Runnable action) {
      pending = new State(Set.copyOf(keys), List.copyOf(records.values()));
      action.run();
      promised = pending;
    }

    void assertAllowed(State found, Object when) {
      assertTrue(
          found.equals(promised) || found.equals(pending),
          () -> when + " left " + found.keys() + " and " + found.records().size() + " records");
    }
  }

  /** Large enough that a load spills sort runs. */
  private static Person person(long id, String version) {
    return new Person(
        id, version + id, version.repeat(300) + id % 3, 0, List.of(version, "t" + id % 5));
  }

  private static IsamOptions options(SimulatedFileSystem disk) {
    return IsamOptions.defaults()
        .withFileSystem(disk)
        .withDurability(Durability.SYNC)
        .withAutoReorganize(false)
        .withSortMemoryBytes(128 * 1024);
  }

  @Test
  void powerLossLeavesWholeRecordsAndExactKeys() {
    Workload workload = new Workload();
    Random random = new Random(1);
    Set<State> seen = new HashSet<>();
    Set<String> written = new HashSet<>();
    workload.disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            written.add(step.name());
            State found = recover(workload.disk.afterPowerLoss(random));
            workload.assertAllowed(found, step);
            seen.add(found);
          }
        });
    workload.run();
    assertEquals(workload.promised, recover(workload.disk.afterPowerLoss(random)));
    assertEquals(8, seen.size(), "the empty state and one for each change");
    assertTrue(written.stream().anyMatch(name -> name.startsWith("run-")));
  }

  @Test
  void aFailedWriteLeavesWholeRecordsAndNothingOpen() {
    Workload healthy = new Workload();
    List<Long> writes = new ArrayList<>();
    healthy.disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            writes.add(step.number());
          }
        });
    healthy.run();
    for (long failing : writes) {
      Workload workload = new Workload();
      workload.disk.injectFaults(step -> step.number() == failing ? Fault.FAIL : Fault.NONE);
      try {
        workload.run();
      } catch (StorageException e) {
        assertFalse(e.getMessage().isEmpty());
      }
      assertEquals(List.of(), workload.disk.leaks(), "step " + failing);
      workload.assertAllowed(recover(workload.disk.afterKill()), "a failure of step " + failing);
    }
  }

  /** Finds out which keys the table has, so that opening it builds none, and verifies them. */
  private static State recover(SimulatedFileSystem disk) {
    List<String> names;
    try (var index =
        IsamIndex.open(DIRECTORY, TableSpaces.CODEC, TableSpaces.CODEC, options(disk))) {
      names = StoredTable.of(index).secondaryKeyNames();
    }
    List<SecondaryKey<Person, ?>> keys =
        Person.KEYS.stream().filter(key -> names.contains(key.name())).toList();
    try (var table = Person.open(options(disk), keys)) {
      table.verify();
      assertFalse(disk.open(DIRECTORY).list().stream().anyMatch(name -> name.startsWith("run-")));
      return new State(Set.copyOf(keys), Person.drain(table.scan(Range.all())));
    }
  }
}
