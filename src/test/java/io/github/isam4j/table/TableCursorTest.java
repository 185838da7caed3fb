package io.github.isam4j.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Cursor;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.Tuple;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Seeking in a table's cursors, and waiting for a table's transaction with a timeout. */
@Timeout(60)
class TableCursorTest {
  private final IsamOptions options = Person.inMemory().withReorganizeExecutor(Runnable::run);

  private static List<Person> people() {
    var random = new Random(1);
    return LongStream.range(0, 40)
        .mapToObj(
            id -> {
              Person drawn = Person.random(random, 1);
              String email = id < Person.WORDS.size() - 1 ? Person.WORDS.get((int) id) : null;
              return new Person(2 * id, email, drawn.city(), drawn.age(), drawn.tags());
            })
        .toList();
  }

  @Test
  void aSeekGivesWhatAScanFromThatKeyWould() {
    try (var table = Person.open(options, Person.KEYS)) {
      Person.load(table, people());
      assertSeeks(table::scan, LongStream.range(-1, 82).boxed().toList());
      for (var key : List.of(Person.EMAIL, Person.CITY, Person.TAG)) {
        assertSeeks(range -> table.scan(key, range), Person.WORDS);
      }
      List<Tuple> tuples = new ArrayList<>();
      Person.WORDS.forEach(word -> Collections.addAll(tuples, Tuple.of(word), Tuple.of(word, 1)));
      assertSeeks(range -> table.scan(Person.CITY_OLDEST_FIRST, range), tuples);
    }
  }

  private static <S> void assertSeeks(Function<Range<S>, Cursor<S, Person>> scans, List<S> keys) {
    try (var up = scans.apply(Range.all());
        var down = scans.apply(Range.<S>all().reversed())) {
      for (S key : keys) {
        assertEquals(Person.drain(scans.apply(Range.atLeast(key))), restFrom(up, key));
        assertEquals(Person.drain(scans.apply(Range.atMost(key).reversed())), restFrom(down, key));
      }
    }
  }

  private static <S> List<Person> restFrom(Cursor<S, Person> cursor, S key) {
    List<Person> rest = new ArrayList<>();
    for (boolean moved = cursor.seek(key); moved; moved = cursor.next()) {
      rest.add(cursor.value());
    }
    return rest;
  }

  @Test
  void pastItsEndACursorLetsTheFilesGoAndStillSeeksInItsView() {
    try (var table = Person.open(options, Person.KEYS)) {
      Person.load(table, people());
      List<Person> inCity = table.find(Person.CITY, "ab");
      try (var cursor = table.scan(Person.CITY, Range.closed("ab", "ab"))) {
        people().forEach(person -> table.delete(person.id()));
        table.reorganize();
        long heldBytes = table.stats().bytesOnDisk();
        assertFalse(cursor.seek("b"));
        assertTrue(table.stats().bytesOnDisk() < heldBytes);
        assertFalse(inCity.isEmpty());
        assertEquals(inCity, restFrom(cursor, ""));
      }
    }
  }

  @Test
  void tryBeginGivesUpDuringATransactionAndDuringARebuild() {
    var duringWork = new AtomicReference<Runnable>(() -> {});
    var listening = options.withProgressListener((task, done, total) -> duringWork.get().run());
    try (var table = Person.open(listening, Person.KEYS)) {
      Person.load(table, people());
      try (var open = table.tryBegin(Duration.ZERO)) {
        assertNotNull(open);
        assertNull(table.tryBegin(Duration.ofMillis(5)));
      }
      List<Boolean> began = new CopyOnWriteArrayList<>();
      duringWork.set(
          () ->
              CompletableFuture.runAsync(
                      () -> {
                        try (var transaction = table.tryBegin(Duration.ofMillis(5))) {
                          began.add(transaction != null);
                        }
                      })
                  .join());
      table.rebuildAllKeys();
      assertEquals(List.of(false), began.stream().distinct().toList());
      try (var transaction = table.tryBegin(Duration.ZERO)) {
        assertTrue(transaction.delete(0L));
      }
    }
  }
}
