package io.github.isam4j.reorganize;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SegmentStats;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.view.Manifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the scripts in {@code src/test/resources/planner} against a real index, and compares what it
 * prints with the text that the script expects. Lines that start with {@code >} are that text, and
 * {@code -Dscripts.rewrite=true} writes them anew.
 *
 * <p>Keys are numbers, and an entry has 100 bytes. A segment has at least 40 entries, or the square
 * root of ten times those of the index. The background takes its steps only at {@code settle}.
 */
class PlannerScriptTest {
  private static final Path SCRIPTS = Path.of("src/test/resources/planner");
  private static final int UNIT_BYTES = 1000;
  private static final byte[] VALUE = new byte[100 - Integer.BYTES];

  static Stream<Path> scripts() throws IOException {
    try (Stream<Path> files = Files.list(SCRIPTS)) {
      return files.sorted().toList().stream();
    }
  }

  @ParameterizedTest
  @MethodSource("scripts")
  void theReorganizerChoosesAsTheScriptSays(Path script) throws IOException {
    String expected = Files.readString(script).replace("\r\n", "\n");
    var found = new StringBuilder();
    try (var run = new Run(found)) {
      expected.lines().filter(line -> !line.startsWith(">")).forEach(run::execute);
    }
    if (Boolean.getBoolean("scripts.rewrite")) {
      Files.writeString(script, found);
    }
    assertEquals(expected, found.toString());
  }

  private static final class Run implements AutoCloseable {
    private final StringBuilder out;
    private final FileSystem memory = FileSystem.memory();
    private final Deque<Runnable> background = new ArrayDeque<>();
    private final NavigableSet<Integer> model = new TreeSet<>();
    private final Random random = new Random(1);
    private final IsamIndex<Integer, byte[]> index;

    /** Each segment's letter, by the name of its file. A new file gets the next letter. */
    private final Map<String, String> letters = new HashMap<>();

    private long reportedSteps;

    Run(StringBuilder out) {
      this.out = out;
      IsamOptions options =
          SmallSegments.of(IsamOptions.defaults(), UNIT_BYTES)
              .withPageSize(512)
              .withFileSystem(memory)
              .withReorganizeThresholds(0.25, 0.5, UNIT_BYTES)
              .withReorganizeExecutor(background::add);
      this.index = IsamIndex.open(Path.of("index"), Codec.INT, Codec.BYTES, options);
    }

    void execute(String line) {
      out.append(line).append('\n');
      String[] words = line.split(" ", -1);
      int[] numbers =
          Pattern.compile("\\d+")
              .matcher(line)
              .results()
              .mapToInt(number -> Integer.parseInt(number.group()))
              .toArray();
      switch (words[0]) {
        case "", "#" -> {}
        case "load" -> load(numbers[0], numbers[1]);
        case "put" -> IntStream.rangeClosed(numbers[0], numbers[1]).forEach(this::put);
        case "scatter" -> random.ints(numbers[0], numbers[1], numbers[2] + 1).forEach(this::put);
        case "delete-range" -> {
          index.deleteRange(Range.closed(numbers[0], numbers[1]));
          model.subSet(numbers[0], true, numbers[1], true).clear();
        }
        case "reorganize" -> index.reorganize();
        case "settle" -> settle();
        case "show" -> show();
        default -> throw new IllegalArgumentException(line);
      }
    }

    private void load(int first, int last) {
      try (var loader = index.loader()) {
        IntStream.rangeClosed(first, last).forEach(key -> loader.add(key, VALUE));
        loader.commit();
      }
      IntStream.rangeClosed(first, last).forEach(model::add);
    }

    private void put(int key) {
      index.put(key, VALUE);
      model.add(key);
    }

    private void settle() {
      while (!background.isEmpty()) {
        background.remove().run();
      }
    }

    /** Prints each segment as its letter, its entries, and after a plus its overflow records. */
    private void show() {
      assertEquals(List.copyOf(model), List.copyOf(index.asMap().keySet()));
      index.verify();
      IndexStats stats = index.stats();
      var manifest =
          (Manifest)
              FormatOneManifest.readEither(memory.open(Path.of("index")), SegmentId.MANIFEST);
      out.append(
          "> steps %d, levels %s, extensions %d\n>"
              .formatted(
                  stats.reorganizations() - reportedSteps,
                  stats.segmentsPerLevel(),
                  stats.extensionSegments()));
      for (int i = 0; i < stats.segments().size(); i++) {
        SegmentStats segment = stats.segments().get(i);
        out.append(' ')
            .append(
                letters.computeIfAbsent(
                    manifest.prime().segments().get(i).entries().name(),
                    name -> letter(letters.size())));
        out.append(':')
            .append(segment.entries())
            .append(segment.overflowRecords() == 0 ? "" : "+" + segment.overflowRecords());
      }
      out.append('\n');
      reportedSteps = stats.reorganizations();
    }

    private static String letter(int number) {
      return (number < 26 ? "" : letter(number / 26 - 1)) + (char) ('a' + number % 26);
    }

    @Override
    public void close() {
      index.close();
    }
  }
}
