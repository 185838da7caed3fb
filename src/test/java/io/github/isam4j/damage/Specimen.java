package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.Durability;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.compression.Texts;
import io.github.isam4j.fixture.Fixtures;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** An index with small pages that is built to be damaged, and all that was ever written to it. */
final class Specimen {
  static final int PAGE_BYTES = 512;

  final NavigableMap<String, String> entries = new TreeMap<>();

  /** Each value that each key has had. */
  final Map<String, Set<String>> history = new HashMap<>();

  /** What follows in the first overflow segment of {@link #small} has moved to the second. */
  int bytesClosedBeforeKill;

  private final Random random;
  private final int keyCount;
  private IsamOptions options;
  private IsamIndex<String, String> index;

  Specimen(long seed, int keyCount, IsamOptions shape) {
    this.random = new Random(seed);
    this.keyCount = keyCount;
    this.options =
        shape
            .withPageSize(PAGE_BYTES)
            .withFileSystem(FileSystem.memory())
            .withAutoReorganize(false);
    this.index = open(Image.PATH, options);
  }

  /** Takes over a stored index, and opens it only at the next {@link #reopen}. */
  Specimen(
      long seed,
      int keyCount,
      Image image,
      Map<String, String> known,
      Map<String, Set<String>> past) {
    this.random = new Random(seed);
    this.keyCount = keyCount;
    this.options = image.mount();
    entries.putAll(known);
    past.forEach((key, values) -> history.put(key, new HashSet<>(values)));
  }

  /** A store that release 1.0.0 wrote: "index", "killed" or "room". */
  static Specimen ofFormatOne(String name, int keyCount) {
    var specimen =
        new Specimen(
            1,
            keyCount,
            Image.of(FileSystem.disk(), Fixtures.ROOT.resolve(name)),
            Map.of(),
            Map.of());
    Fixtures.loaded().forEach(specimen::note);
    for (String[] write : Fixtures.writtenTo(name)) {
      if (write[1] == null) {
        specimen.entries.remove(write[0]);
      } else {
        specimen.note(write[0], write[1]);
      }
    }
    return specimen;
  }

  /** Three levels, and two overflow segments, of which the first has a crash behind it. */
  static Specimen small(long seed) {
    var specimen = new Specimen(seed, 120, IsamOptions.defaults().withLevels(3)).load();
    Image closed = specimen.write(8).reopen().image();
    specimen.bytesClosedBeforeKill = closed.size(closed.name("overflow"));
    return specimen.write(4).kill().write(10).close();
  }

  /** Has a checkpoint, with commits before and after it. */
  static Specimen withCheckpoint(long seed) {
    var specimen = new Specimen(seed, 3000, IsamOptions.defaults().withLevels(2)).load();
    return specimen.write(2200).reopen().write(20).close();
  }

  /** Has a checkpoint too, but is quick to read: one deleted value makes the log long enough. */
  static Specimen withSmallCheckpoint(long seed) {
    var specimen = new Specimen(seed, 200, IsamOptions.defaults()).load().write(30);
    specimen.index.put("filler", "f".repeat(256 << 10));
    specimen.index.delete("filler");
    return specimen.reopen().write(15).close();
  }

  /** Two loads of values that have nothing in common, and a few writes after them. */
  static Specimen compressed(long seed, int keyCount) {
    IsamOptions shape = SmallSegments.of(IsamOptions.defaults().withCompression(true), 4096);
    var specimen = new Specimen(seed, keyCount, shape);
    for (int half = 0; half < 2; half++) {
      var texts = new Texts(half, 8);
      try (var loader = specimen.index.loader()) {
        for (int number = half * keyCount / 2; number < (half + 1) * keyCount / 2; number++) {
          String value = texts.string(specimen.random, number % 30 == 7 ? 2000 : 100 + number);
          loader.add(key(number), specimen.note(key(number), value));
        }
        loader.commit();
      }
    }
    return specimen.write(3).close();
  }

  static IsamIndex<String, String> open(Path path, IsamOptions options) {
    return IsamIndex.open(path, Codec.STRING, Codec.STRING, options);
  }

  static NavigableMap<String, String> entriesOf(IndexView<String, String> view) {
    NavigableMap<String, String> found = new TreeMap<>();
    try (var cursor = view.scan(Range.all())) {
      while (cursor.next()) {
        found.put(cursor.key(), cursor.value());
      }
    }
    return found;
  }

  static String key(int number) {
    return "key-" + (100_000 + number);
  }

  /** Loads every second key. A third come in runs of one width, so that some clusters are rows. */
  Specimen load() {
    try (var loader = index.loader()) {
      for (int number = 0; number < keyCount; number += 2) {
        String key = key(number);
        loader.add(
            key, number % 120 < 40 ? note(key, "%040x".formatted(random.nextLong())) : note(key));
      }
      loader.commit();
    }
    return this;
  }

  /** Makes commits of one to four puts and deletes. */
  Specimen write(int commitCount) {
    for (int i = 0; i < commitCount; i++) {
      commit(1 + random.nextInt(4));
    }
    return this;
  }

  Specimen commit(int writeCount) {
    return commit(writeCount, 0, keyCount);
  }

  /** Writes keys from one number up to another. */
  Specimen commit(int writeCount, int from, int to) {
    try (var transaction = index.begin()) {
      for (int i = 0; i < writeCount; i++) {
        String key = key(from + random.nextInt(to - from));
        if (random.nextInt(4) == 0 && entries.remove(key) != null) {
          transaction.delete(key);
        } else {
          transaction.put(key, note(key));
        }
      }
      transaction.commit();
    }
    return this;
  }

  void put(String key) {
    index.put(key, note(key));
  }

  /** The same commit puts the range's first key again. */
  void deleteRange(int from, int to) {
    Map<String, String> range = entries.subMap(key(from), key(to));
    try (var transaction = index.begin()) {
      assertEquals(range.size(), transaction.deleteRange(Range.closedOpen(key(from), key(to))));
      range.clear();
      transaction.put(key(from), note(key(from), "after a range delete"));
      transaction.commit();
    }
  }

  /** Makes a commit that changes nothing. It vouches for those before it that have been synced. */
  void rewriteAnEntry() {
    index.put(entries.firstKey(), entries.firstEntry().getValue());
  }

  /** The index as a kill would leave it now, with what it holds. */
  Specimen copy() {
    return new Specimen(0, keyCount, image(), entries, history);
  }

  /** Makes up the key's next value. One in forty spans pages. */
  private String note(String key) {
    int length = random.nextInt(40) == 0 ? PAGE_BYTES + random.nextInt(600) : random.nextInt(30);
    return note(key, Integer.toHexString(random.nextInt()) + "v".repeat(length));
  }

  private String note(String key, String value) {
    entries.put(key, value);
    history.computeIfAbsent(key, any -> new HashSet<>()).add(value);
    return value;
  }

  Specimen syncingEachCommit() {
    return reopen(old -> old.withDurability(Durability.SYNC));
  }

  Specimen reopen(UnaryOperator<IsamOptions> change) {
    options = change.apply(options);
    return reopen();
  }

  Specimen reopen() {
    if (index != null) {
      index.close();
    }
    index = open(Image.PATH, options);
    return this;
  }

  /** Goes on in a copy of the segments as a killed process would leave them. */
  Specimen kill() {
    Image left = image();
    index.close();
    options = options.withFileSystem(left.mount().fileSystem());
    index = open(Image.PATH, options);
    return this;
  }

  Specimen close() {
    index.close();
    return this;
  }

  Image image() {
    return Image.of(options.fileSystem(), Image.PATH);
  }
}
