package io.github.isam4j.table;

import static io.github.isam4j.table.Person.drain;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.Tuple;
import io.github.isam4j.database.IsamDatabase;
import io.github.isam4j.error.DuplicateKeyException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Drives every operation against a TreeMap, whose secondary keys are found by brute force. */
class TableModelTest {
  private static final int ID_COUNT = 25;

  enum Action {
    PUT,
    INSERT,
    UPDATE,
    DELETE,
    TRANSACTION,
    LOAD,
    REORGANIZE,
    REOPEN,
    REBUILD,
    DROP_AND_ADD
  }

  record Step(Action action, int seed) {}

  private IsamOptions options;

  /** Null for a lone table. */
  private IsamDatabase database;

  private IsamTable<Long, Person> table;
  private TreeMap<Long, Person> model;

  @Provide
  Arbitrary<List<Step>> steps() {
    return Combinators.combine(Arbitraries.of(Action.class), Arbitraries.integers())
        .as(Step::new)
        .list()
        .ofMinSize(20)
        .ofMaxSize(60);
  }

  @Property(tries = 40, seed = "1")
  void aTableAgreesWithItsModel(@ForAll("steps") List<Step> steps) {
    options = Person.inMemory().withPageSize(512);
    run(steps);
  }

  @Property(tries = 8, seed = "2")
  void soDoesOneInADatabase(@ForAll("steps") List<Step> steps) {
    options = Person.inMemory().withPageSize(512);
    try (var open = IsamDatabase.open(Person.DIRECTORY, options)) {
      database = open;
      run(steps);
    }
  }

  private IsamTable<Long, Person> open(List<SecondaryKey<Person, ?>> keys) {
    return database == null
        ? Person.open(options, keys)
        : database.table("people", Codec.LONG, Person.CODEC, Person::id, keys);
  }

  private void run(List<Step> steps) {
    table = open(Person.KEYS);
    model = new TreeMap<>();
    try {
      for (Step step : steps) {
        Random random = new Random(step.seed());
        apply(step.action(), random);
        assertAgrees(table, random);
      }
      table.verify();
    } finally {
      table.close();
    }
  }

  private void apply(Action action, Random random) {
    Person person = Person.random(random, ID_COUNT);
    boolean present = model.containsKey(person.id());
    String keyName = Person.KEYS.get(random.nextInt(Person.KEYS.size())).name();
    switch (action) {
      case PUT -> expect(List.of(person), () -> table.put(person));
      case INSERT ->
          expect(
              present ? List.of() : List.of(person),
              () -> assertEquals(!present, table.insert(person)));
      case UPDATE ->
          expect(
              present ? List.of(person) : List.of(),
              () -> assertEquals(present, table.update(person)));
      case DELETE -> assertEquals(model.remove(person.id()) != null, table.delete(person.id()));
      case TRANSACTION -> transact(random);
      case LOAD -> {
        List<Person> people =
            Stream.generate(() -> Person.random(random, ID_COUNT))
                .limit(random.nextInt(8))
                .toList();
        expect(people, () -> Person.load(table, people));
      }
      case REORGANIZE -> table.reorganize();
      case REBUILD -> table.rebuildSecondaryKey(keyName);
      case REOPEN, DROP_AND_ADD -> {
        table.close();
        if (action == Action.DROP_AND_ADD) {
          assertTrue(
              database == null
                  ? IsamTable.dropSecondaryKey(Person.DIRECTORY, keyName, options)
                  : database.dropSecondaryKey("people", keyName));
        }
        List<SecondaryKey<Person, ?>> keys = new ArrayList<>(Person.KEYS);
        Collections.shuffle(keys, random);
        table = open(keys);
      }
    }
  }

  private void transact(Random random) {
    TreeMap<Long, Person> before = new TreeMap<>(model);
    try (TableSnapshot<Long, Person> snapshot = table.snapshot();
        TableTransaction<Long, Person> transaction = table.begin()) {
      for (int i = 0; i < 8; i++) {
        Person person = Person.random(random, ID_COUNT);
        if (random.nextInt(4) == 0) {
          assertEquals(model.remove(person.id()) != null, transaction.delete(person.id()));
        } else {
          expect(List.of(person), () -> transaction.put(person));
        }
        assertEquals(model.get(person.id()), transaction.get(person.id()));
      }
      TreeMap<Long, Person> after = before;
      if (random.nextInt(4) > 0) {
        transaction.commit();
        after = model;
      }
      model = before;
      assertAgrees(snapshot, random);
      model = after;
    }
  }

  /** Runs a write that must store these records, or be refused if two would share an address. */
  private void expect(List<Person> stored, Runnable write) {
    TreeMap<Long, Person> after = new TreeMap<>(model);
    stored.forEach(person -> after.put(person.id(), person));
    List<String> emails =
        after.values().stream().map(Person::email).filter(Objects::nonNull).toList();
    if (emails.stream().distinct().count() < emails.size()) {
      assertThrows(DuplicateKeyException.class, write::run);
    } else {
      write.run();
      model = after;
    }
  }

  private void assertAgrees(TableView<Long, Person> view, Random random) {
    assertEquals(model.size(), view.size());
    assertEquals(List.copyOf(model.values()), drain(view.scan(Range.all())));
    long id = random.nextInt(ID_COUNT);
    assertEquals(model.get(id), view.get(id));
    assertEquals(
        List.copyOf(model.headMap(id, true).descendingMap().values()),
        drain(view.scan(Range.atMost(id).reversed())));

    String a = Person.WORDS.get(random.nextInt(Person.WORDS.size()));
    String b = Person.WORDS.get(random.nextInt(Person.WORDS.size()));
    assertEquals(where(person -> a.equals(person.city())), view.find(Person.CITY, a));
    assertEquals(
        where(person -> person.tags() != null && person.tags().contains(a)),
        view.find(Person.TAG, a));
    assertScan(
        view,
        Person.CITY,
        Range.prefix(a),
        Comparator.comparing(Person::city),
        person -> person.city() != null && person.city().startsWith(a));
    assertScan(
        view,
        Person.CITY,
        Range.of(a, false, b, true),
        Comparator.comparing(Person::city),
        person ->
            person.city() != null
                && person.city().compareTo(a) > 0
                && person.city().compareTo(b) <= 0);
    assertScan(
        view,
        Person.EMAIL,
        Range.all(),
        Comparator.comparing(Person::email),
        person -> person.email() != null);
    assertScan(
        view,
        Person.CITY_OLDEST_FIRST,
        Range.prefix(Tuple.of(a)),
        Comparator.comparing(Person::age).reversed(),
        person -> a.equals(person.city()));
  }

  private <S> void assertScan(
      TableView<Long, Person> view,
      SecondaryKey<Person, S> by,
      Range<S> range,
      Comparator<Person> order,
      Predicate<Person> selected) {
    List<Person> expected = new ArrayList<>(where(selected));
    expected.sort(order);
    assertEquals(expected, drain(view.scan(by, range)));
    assertEquals(expected.size(), view.count(by, range));
    Collections.reverse(expected);
    assertEquals(expected, drain(view.scan(by, range.reversed())));
  }

  private List<Person> where(Predicate<Person> selected) {
    return model.values().stream().filter(selected).toList();
  }
}
