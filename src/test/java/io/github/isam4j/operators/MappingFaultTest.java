package io.github.isam4j.operators;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Cuts mapped files under compiled readers, which faults as a failing device does. It takes a JVM
 * of its own, where the optimizing compiler runs, and a late error can hit no other test.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MappingFaultTest {
  private static final int COUNT = 20_000;

  private final SplittableRandom random = new SplittableRandom(4);
  private IsamIndex<Long, String> index;
  private IsamOptions options = Directories.WRITER;
  private boolean evenSizes;
  private int wrongCount;
  private int failureCount;

  /** Entries of one size are searched in place, and others in a copy. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void noAnswerOrCommitRestsOnAFaultedRead(boolean sameSize, @TempDir Path directory)
      throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    var builder =
        new ProcessBuilder(
            java,
            "-Xbatch",
            "-XX:+UseSerialGC",
            "-Xmx256m",
            "-cp",
            System.getProperty("java.class.path"),
            getClass().getName(),
            directory.toString(),
            Boolean.toString(sameSize));
    Process process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    try (var output = process.getInputStream()) {
      assertEquals("", new String(output.readAllBytes(), UTF_8));
      assertEquals(0, process.waitFor());
    } finally {
      process.destroyForcibly();
    }
  }

  public static void main(String[] arguments) throws IOException {
    var test = new MappingFaultTest();
    test.evenSizes = Boolean.parseBoolean(arguments[1]);
    test.run(Path.of(arguments[0]));
  }

  private void run(Path directory) throws IOException {
    open(directory);
    try (var loader = index.loader()) {
      for (long key = 0; key < 2 * COUNT; key += 2) {
        loader.add(key, valueOf(key));
      }
      loader.commit();
    }
    for (long key = 0; key < 2 * COUNT; key += 4) {
      index.put(key, valueOf(key));
    }
    work(30_000);
    reopen(directory);
    cutAndWork(largest(directory, "filter"), 0); // Before the cache has taken the filters in.
    for (String kind : List.of("level", "overflow", "filter")) {
      // A cache with room for the filters would not read their file again.
      options = kind.equals("filter") ? options.withCacheBytes(16 << 10) : options;
      for (int eighths : new int[] {0, 3}) {
        reopen(directory);
        work(3000);
        cutAndWork(largest(directory, kind), eighths);
      }
    }
    reopen(directory);
    index.verify();
    if (index.size() != COUNT) {
      System.out.println("the size is " + index.size());
    }
  }

  private void cutAndWork(Path file, int eighths) throws IOException {
    byte[] content = Files.readAllBytes(file);
    try (var out = new RandomAccessFile(file.toFile(), "rw")) {
      out.setLength(content.length / 8L * eighths);
      failureCount = 0;
      work(1500);
      out.write(content);
    }
    if (wrongCount > 0 || failureCount == 0) {
      System.out.printf(
          "%s cut to %d/8: %d wrong, %d failed%n",
          file.getFileName(), eighths, wrongCount, failureCount);
    }
    wrongCount = 0;
  }

  /** Most keys are absent, so that the filters are read. */
  private void work(int rounds) {
    for (int round = 0; round < rounds; round++) {
      long present = 2L * random.nextInt(COUNT);
      for (int i = 0; i < 6; i++) {
        long absent = 2L * random.nextInt(COUNT) + 1;
        check(() -> index.get(absent) == null);
      }
      check(() -> valueOf(present).equals(index.get(present)));
      check(() -> !index.insert(present, "other"));
      if (round % 8 == 0) {
        check(() -> scanStartsAt(present));
        check(() -> batchFinds(present));
      }
    }
  }

  private boolean scanStartsAt(long key) {
    try (var cursor = index.scan(Range.atLeast(key))) {
      return cursor.next() && cursor.key() == key && cursor.value().equals(valueOf(key));
    }
  }

  private boolean batchFinds(long present) {
    List<Long> keys = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (long key = present; keys.size() < 8; key = (key + 2000) % (2 * COUNT) | 1) {
      keys.add(key);
      expected.add(key == present ? valueOf(key) : null);
    }
    return Objects.equals(expected, index.getAll(keys));
  }

  private void check(BooleanSupplier isRight) {
    try {
      if (!isRight.getAsBoolean()) {
        wrongCount++;
      }
    } catch (IsamException | InternalError e) {
      failureCount++;
    }
  }

  /** The JVM may throw its error anywhere inside a commit, and the index then asks for a reopen. */
  private void reopen(Path directory) {
    try {
      index.close();
    } catch (StorageException e) {
      if (!(e.getCause() instanceof InternalError)) {
        throw e;
      }
    }
    open(directory);
  }

  private void open(Path directory) {
    index = IsamIndex.open(directory, Codec.LONG, Codec.STRING, options);
  }

  private String valueOf(long key) {
    return Long.toString(evenSizes ? key + 1_000_000 : key * key % 1000 * (key % 77_777));
  }

  private static Path largest(Path directory, String kind) throws IOException {
    Path largest = null;
    for (Path file : Directories.filesIn(directory)) {
      if (file.getFileName().toString().contains(kind)
          && (largest == null || Files.size(file) > Files.size(largest))) {
        largest = file;
      }
    }
    return largest;
  }
}
