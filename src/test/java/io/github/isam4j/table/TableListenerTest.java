package io.github.isam4j.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a listener may do to the table that it listens to. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TableListenerTest {
  private static final Person ADA = Person.of(1, "ada@x", "London");
  private static final Person ALAN = Person.of(2, "alan@x", "London");

  private String awaitedTask = "";
  private Runnable atItsStart = () -> {};

  private final IsamTable<Long, Person> table =
      Person.open(
          Person.inMemory()
              .withProgressListener(
                  (task, done, total) -> {
                    if (task.equals(awaitedTask)) {
                      awaitedTask = "";
                      atItsStart.run();
                    }
                  }),
          Person.KEYS);

  @ParameterizedTest
  @ValueSource(strings = {"key build", "unique check", "load", "verification", "table check"})
  void aListenerMayOnlyReadInAnyTask(String task) {
    List<Executable> refused =
        List.of(
            () -> table.put(ALAN),
            () -> table.insert(ALAN),
            () -> table.update(ADA),
            () -> table.delete(ADA.id()),
            () -> Person.load(table, List.of(ALAN)),
            () -> table.rebuildSecondaryKey("city"),
            table::rebuildAllKeys,
            table::begin,
            table::reorganize,
            table::close);
    List<Person> read = new ArrayList<>();
    try (table) {
      table.put(ADA);
      awaitedTask = task;
      atItsStart =
          () -> {
            for (Executable call : refused) {
              String message = assertThrows(IllegalStateException.class, call).getMessage();
              assertTrue(message.contains("progress listener"), message);
            }
            read.addAll(table.find(Person.CITY, "London"));
          };
      table.rebuildAllKeys();
      table.verify();
      assertEquals(List.of(ADA), read);
      assertTrue(table.insert(ALAN));
    }
  }

  @Test
  void otherThreadsWriteWhileTheListenerRuns() {
    try (table) {
      awaitedTask = "table check";
      atItsStart = () -> CompletableFuture.runAsync(() -> table.put(ADA)).join();
      table.verify();
      assertEquals(List.of(ADA), Person.drain(table.scan(Range.all())));
    }
  }
}
