package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs a class's {@code main} in a JVM of its own, which ends as soon as its heap runs out. */
final class SmallHeap {
  private SmallHeap() {}

  /** Fails, with the program's output, unless that ends well. */
  static void run(int heapMebibytes, Class<?> main, Path directory)
      throws IOException, InterruptedException {
    Path output = Files.createTempFile("isam4j-small-heap", ".txt");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heapMebibytes + "m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path")
                    + File.pathSeparator
                    + System.getProperty("jdk.module.path", ""),
                main.getName(),
                directory.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      // A heap that is all but full may crawl for ever instead of running out.
      int status = child.waitFor(5, TimeUnit.MINUTES) ? child.exitValue() : -1;
      assertEquals(0, status, Files.readString(output));
    } finally {
      child.destroyForcibly().waitFor();
      Files.delete(output);
    }
  }
}
