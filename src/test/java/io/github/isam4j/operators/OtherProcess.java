package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.READER;
import static io.github.isam4j.operators.Directories.WRITER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Range;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.flatfile.IndexedFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A second JVM that does as it is told, and answers each command with one line. */
final class OtherProcess implements AutoCloseable {
  static final String DONE = "done";
  static final String LOCKED = "locked";

  /** Starts a command as the first process of a new container, which has its own process ids. */
  static final List<String> IN_CONTAINER =
      List.of("unshare", "--pid", "--fork", "--mount-proc", "--kill-child");

  private static final String ANSWER = "> ";

  /** What it has logged or printed besides its answers. */
  final List<String> log = new ArrayList<>();

  final Process process;
  private final PrintWriter commands;
  private final BufferedReader output;

  /** The launcher is a command that runs the JVM's. */
  OtherProcess(List<String> launcher, String... flags) throws IOException {
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of("-Xmx128m", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn"));
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), getClass().getName()));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    process = builder.start();
    commands = new PrintWriter(process.outputWriter(UTF_8), true);
    output = process.inputReader(UTF_8);
  }

  OtherProcess() throws IOException {
    this(List.of());
  }

  /** Skips the test where a launcher is not installed or not permitted. */
  static List<String> assumeWorking(List<String> launcher) throws InterruptedException {
    List<String> command = new ArrayList<>(launcher);
    command.add("true");
    boolean works;
    try {
      works = new ProcessBuilder(command).start().waitFor() == 0;
    } catch (IOException notInstalled) {
      works = false;
    }
    assumeTrue(works, () -> "Cannot run " + launcher);
    return launcher;
  }

  String ask(String verb, Object... arguments) throws IOException {
    commands.print(verb);
    for (Object argument : arguments) {
      commands.print("\t" + argument);
    }
    commands.println();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith(ANSWER)) {
        return line.substring(ANSWER.length());
      }
      log.add(line);
    }
    throw new IOException("The other process has ended: " + log);
  }

  /** Kills it, and returns once it has ended. */
  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    descendants.forEach(ProcessHandle::destroyForcibly);
    if (descendants.isEmpty()) {
      process.destroyForcibly();
    }
    process.onExit().join();
  }

  public static void main(String[] arguments) throws IOException {
    List<IsamIndex<Long, Long>> indexes = new ArrayList<>();
    var input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      try {
        System.out.println(ANSWER + obey(List.of(line.split("\t", -1)), indexes));
      } catch (IndexLockedException e) {
        System.out.println(ANSWER + LOCKED);
      } catch (IOException | RuntimeException e) {
        System.out.println(ANSWER + e);
      }
    }
  }

  private static Object obey(List<String> words, List<IsamIndex<Long, Long>> indexes)
      throws IOException {
    IsamIndex<Long, Long> last = indexes.isEmpty() ? null : indexes.get(indexes.size() - 1);
    switch (words.get(0)) {
      case "open" -> indexes.add(Directories.open(Path.of(words.get(1)), WRITER));
      case "openSynced" ->
          indexes.add(
              Directories.open(Path.of(words.get(1)), WRITER.withDurability(Durability.SYNC)));
      case "openReadOnly" -> indexes.add(Directories.open(Path.of(words.get(1)), READER));
      case "openPooled" ->
          indexes.add(Directories.open(Path.of(words.get(1)), READER.withPageBufferBytes(1 << 16)));
      case "openChildOf" ->
          indexes.add(Directories.open(Directories.filesIn(Path.of(words.get(1))).get(0), WRITER));
      case "indexChildOf" -> {
        try {
          IndexedFile.open(Directories.filesIn(Path.of(words.get(1))).get(0)).close();
        } catch (StorageException e) {
          return e.getMessage();
        }
      }
      case "put" ->
          Directories.put(last, Long.parseLong(words.get(1)), Long.parseLong(words.get(2)));
      case "reorganize" -> last.reorganize();
      case "verify" -> last.verify();
      case "interrupt" -> Thread.currentThread().interrupt();
      case "close" -> indexes.remove(indexes.size() - 1).close();
      case "size" -> {
        return last.size();
      }
      case "sum" -> {
        return last.stream(Range.all()).mapToLong(Map.Entry::getValue).sum();
      }
      case "countMappings" -> {
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
            .filter(line -> line.contains(words.get(1)) && line.contains(words.get(2)))
            .count();
      }
      default -> throw new IllegalArgumentException(words.get(0));
    }
    return DONE;
  }
}
