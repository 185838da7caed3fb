package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a class's {@code main} in a JVM of its own, which ends as soon as its heap runs out. */
final class SmallHeap {
  private SmallHeap() {}

  /** Fails, with the program's output, unless that ends well. */
  static void run(int heapMebibytes, Class<?> main, Path directory)
      throws IOException, InterruptedException {
    run(command(heapMebibytes, main, directory));
  }

  /** As {@link #run}, in a process that may have so many files open. It needs a POSIX shell. */
  static void runWithFileLimit(int fileCount, int heapMebibytes, Class<?> main, Path directory)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("sh", "-c", "ulimit -n " + fileCount + " && exec \"$@\"", "sh"));
    command.addAll(command(heapMebibytes, main, directory));
    run(command);
  }

  private static List<String> command(int heapMebibytes, Class<?> main, Path directory) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx" + heapMebibytes + "m",
        "-XX:+ExitOnOutOfMemoryError",
        "-cp",
        classPath(),
        main.getName(),
        directory.toString());
  }

  /** The classes, logging and assertions. Each further jar would hold a file open. */
  private static String classPath() {
    return Stream.of("java.class.path", "jdk.module.path")
        .flatMap(
            property -> Stream.of(System.getProperty(property, "").split(File.pathSeparator, -1)))
        .filter(
            entry ->
                !entry.endsWith(".jar")
                    || entry.matches(
                        ".*(slf4j|junit-jupiter-api|junit-platform-commons|opentest4j).*"))
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static void run(List<String> command) throws IOException, InterruptedException {
    Path output = Files.createTempFile("isam4j-small-heap", ".txt");
    Process child =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      // A heap that is all but full may crawl for ever instead of running out.
      int status = child.waitFor(5, TimeUnit.MINUTES) ? child.exitValue() : -1;
      assertEquals(0, status, Files.readString(output));
      System.out.print(Files.readString(output));
    } finally {
      child.destroyForcibly().waitFor();
      Files.delete(output);
    }
  }
}
