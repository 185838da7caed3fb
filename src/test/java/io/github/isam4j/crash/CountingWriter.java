package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * A program that makes numbered commits until it is killed: with the default options, or with small
 * segments if its first number is odd. It writes a byte to its output before it opens the index,
 * and one for each commit that has returned. What a commit writes follows from its number, so
 * anyone can tell what the index should hold.
 */
final class CountingWriter {
  private static final int KEY_COUNT = 2000;
  private static final int LOAD_INTERVAL = 4999;

  /** Every other run of so many commits has only small ones, since only those get room. */
  private static final int RUN_LENGTH = 1500;

  private CountingWriter() {}

  /** Runs this program in a JVM of its own. */
  static Process start(Path directory, int firstCommit) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx128m",
            "-XX:TieredStopAtLevel=1",
            "-XX:+DisplayVMOutputToStderr",
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
            "-cp",
            System.getProperty("java.class.path"),
            CountingWriter.class.getName(),
            directory.toString(),
            Integer.toString(firstCommit))
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** Takes the index's directory and the first commit's number. Ends when nobody listens. */
  public static void main(String[] arguments) throws IOException {
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    out.write(0);
    int first = Integer.parseInt(arguments[1]);
    IsamOptions options =
        first % 2 == 0 ? IsamOptions.defaults() : SmallSegments.of(IsamOptions.defaults(), 32_768);
    var index = IsamIndex.open(Path.of(arguments[0]), Codec.INT, Codec.BYTES, options);
    for (int number = first; ; number++) {
      commit(index, number);
      out.write(0);
    }
  }

  private static void commit(IsamIndex<Integer, byte[]> index, int number) {
    int[] keys = keysOf(number);
    byte[] value = valueOf(number);
    if (keys.length == 1) {
      index.put(keys[0], value);
    } else if (number % LOAD_INTERVAL == 0) {
      try (var loader = index.loader()) {
        loader.delete(keys[0]);
        Arrays.stream(keys).skip(1).forEach(key -> loader.add(key, value));
        loader.commit();
      }
    } else {
      try (var transaction = index.begin()) {
        transaction.delete(keys[0]);
        Arrays.stream(keys).skip(1).forEach(key -> transaction.put(key, value));
        transaction.commit();
      }
    }
  }

  /** Of several keys, the first is deleted. */
  private static int[] keysOf(int number) {
    int count = number % LOAD_INTERVAL == 0 ? 500 : number % 10 == 0 ? 20 : 1;
    return new SplittableRandom(number).ints(count, 0, KEY_COUNT).toArray();
  }

  private static byte[] valueOf(int number) {
    var random = new SplittableRandom(~number);
    byte[] value =
        new byte[Integer.BYTES + random.nextInt(number / RUN_LENGTH % 2 == 0 ? 20 : 1000)];
    random.nextBytes(value);
    return ByteBuffer.wrap(value).putInt(number).array();
  }

  /** The commit that last wrote each key, followed forwards from commit 0, the empty index. */
  static final class Model {
    private final Map<Integer, Integer> writers = new TreeMap<>();
    private int last;

    /** Checks that a view is exactly as some commit left it, and returns that commit's number. */
    int check(IndexView<Integer, byte[]> view) {
      Map<Integer, Integer> found = new TreeMap<>();
      try (var cursor = view.scan(Range.all())) {
        while (cursor.next()) {
          int number = ByteBuffer.wrap(cursor.value()).getInt();
          assertArrayEquals(valueOf(number), cursor.value());
          found.put(cursor.key(), number);
        }
      }
      int newest = found.values().stream().mapToInt(Integer::intValue).max().orElse(0);
      assertTrue(newest >= last, "commit " + last + " was seen before, and now " + newest);
      while (last < newest) {
        int[] keys = keysOf(++last);
        writers.remove(keys[0]);
        Arrays.stream(keys).skip(keys.length == 1 ? 0 : 1).forEach(key -> writers.put(key, last));
      }
      assertEquals(writers, found);
      assertEquals(writers.size(), view.size());
      return newest;
    }
  }
}
