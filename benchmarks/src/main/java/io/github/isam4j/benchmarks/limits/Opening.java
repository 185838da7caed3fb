package io.github.isam4j.benchmarks.limits;

import static java.util.Objects.requireNonNull;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Times opening a large index up to its first answer, after a close and after a kill. */
final class Opening {
  private static final int ROUNDS = 3;

  /** Above all ids that the index holds already. */
  private static final long FIRST_ID = 1L << 40;

  private Opening() {}

  static void check(Settings settings, Findings findings, Path directory)
      throws IOException, InterruptedException {
    try (var index = IsamIndex.open(directory, Codec.LONG, Codec.LONG)) {
      index.put(Scatter.of(FIRST_ID), FIRST_ID);
    }
    double afterClose = 0;
    double afterKill = 0;
    for (int round = 1; round <= ROUNDS; round++) {
      afterClose = Math.max(afterClose, millisToFind(directory, FIRST_ID));
      long id =
          writeAndKill(settings, directory, round * FIRST_ID, round * settings.scaled(700_000));
      afterKill = Math.max(afterKill, millisToFind(directory, id));
    }
    findings.atMost(
        "Time to open the large index after a close, the slowest of three", afterClose, 100, "ms");
    findings.atMost(
        "Time to open the large index after its writer was killed, the slowest of three",
        afterKill,
        1000,
        "ms");
  }

  /** The writer: puts entries until it is killed, and prints an id once that one is put. */
  public static void main(String[] arguments) {
    long first = Long.parseLong(arguments[1]);
    long announced = first + Long.parseLong(arguments[2]);
    ProcessHandle parent = ProcessHandle.current().parent().orElseThrow();
    try (var index = IsamIndex.open(Path.of(arguments[0]), Codec.LONG, Codec.LONG)) {
      for (long id = first; id % 100_000 != 0 || parent.isAlive(); id++) {
        index.put(Scatter.of(id), id);
        if (id == announced) {
          System.out.println(id);
        }
      }
    }
  }

  /** Returns the id of a put that returned just before the kill. */
  private static long writeAndKill(Settings settings, Path directory, long firstId, int count)
      throws IOException, InterruptedException {
    List<String> arguments =
        List.of(directory.toString(), Long.toString(firstId), Integer.toString(count));
    Process writer =
        new Jvm(settings, Limit.SMALL_HEAP.heapMebibytes)
            .process(Opening.class, arguments)
            .redirectOutput(ProcessBuilder.Redirect.PIPE)
            .start();
    try {
      return Long.parseLong(requireNonNull(writer.inputReader().readLine(), "The writer failed"));
    } finally {
      writer.destroyForcibly().waitFor();
    }
  }

  private static double millisToFind(Path directory, long id) {
    long start = System.nanoTime();
    try (var index = IsamIndex.open(directory, Codec.LONG, Codec.LONG)) {
      Answers.check(Long.valueOf(id).equals(index.get(Scatter.of(id))), "a put that had returned");
      return (System.nanoTime() - start) / 1e6;
    }
  }
}
