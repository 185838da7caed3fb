package io.github.isam4j.kafka;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Starts another JVM on this one's class path, with some jars left out or replaced. */
record Jvm(List<String> classPath, List<String> flags) {
  /** Suits a short run: starts quickly, and has a small heap. */
  static final Jvm BRIEF =
      new Jvm(
          List.of(System.getProperty("java.class.path").split(File.pathSeparator)),
          List.of("-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));

  Jvm withFlags(String... others) {
    return new Jvm(classPath, List.of(others));
  }

  Jvm withoutRocksDb() {
    return without("rocksdbjni.*");
  }

  /** Kafka 4.1, unless the build was given another {@code kafka.earlier.version}. */
  Jvm onEarlierKafka() {
    return without("kafka.*").with("target/kafka-earlier/*");
  }

  Jvm onUnsupportedKafka() {
    return with("target/kafka-unsupported/*");
  }

  private Jvm without(String jarNames) {
    return new Jvm(
        classPath.stream().filter(entry -> !new File(entry).getName().matches(jarNames)).toList(),
        flags);
  }

  private Jvm with(String first) {
    return new Jvm(Stream.concat(Stream.of(first), classPath.stream()).toList(), flags);
  }

  ProcessBuilder command(Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(
        List.of(
            "-Dprinted.level=warn",
            "-cp",
            String.join(File.pathSeparator, classPath),
            main.getName()));
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command);
  }

  /** Runs a program to its end, and returns its output. If it fails, so does this, with its log. */
  String run(Class<?> main, Object... arguments) throws IOException, InterruptedException {
    Path output = Files.createTempFile("isam4j-kafka", ".out");
    Path log = Files.createTempFile("isam4j-kafka", ".log");
    Process process =
        command(main, arguments)
            .redirectOutput(output.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      if (!process.waitFor(10, TimeUnit.MINUTES) || process.exitValue() != 0) {
        throw new IOException(main.getSimpleName() + " failed: " + Files.readString(log));
      }
      return Files.readString(output).strip();
    } finally {
      process.destroyForcibly().waitFor();
      Files.delete(output);
      Files.delete(log);
    }
  }
}
