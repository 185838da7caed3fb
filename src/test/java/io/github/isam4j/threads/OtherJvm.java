package io.github.isam4j.threads;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Work that needs a JVM of its own. Each task prints one line, if all goes well. */
final class OtherJvm {
  private OtherJvm() {}

  /** Starts a task on this JVM's class path, with its standard error joined to its output. */
  static Process start(String task, Path directory, String... flags) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx128m"));
    command.addAll(List.of(flags));
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(OtherJvm.class.getName(), task, directory.toString()));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    // The JVM would announce these.
    builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    return builder.start();
  }

  static String run(String task, Path directory, String... flags) throws IOException {
    Process process = start(task, directory, flags);
    process.getOutputStream().close();
    return finish(process);
  }

  static String finish(Process process) throws IOException {
    try (var output = process.getInputStream()) {
      return new String(output.readAllBytes(), UTF_8).strip();
    } finally {
      process.destroyForcibly().onExit().join();
    }
  }

  public static void main(String[] arguments) throws IOException {
    Path directory = Path.of(arguments[1]);
    switch (arguments[0]) {
      case "hold" -> holdUntilTheInputEnds(directory);
      case "work" -> workAndLeaveNoThread(directory);
      case "crowd" -> openMany(directory);
      default -> throw new IllegalArgumentException(arguments[0]);
    }
  }

  private static void holdUntilTheInputEnds(Path directory) throws IOException {
    try (var index = OnDisk.open(directory, IsamOptions.defaults())) {
      System.out.println("opened with " + index.size());
      System.in.readAllBytes();
    } catch (IndexLockedException e) {
      System.out.println(e.getMessage().contains("another process") ? "locked" : e.toString());
    }
  }

  private static void workAndLeaveNoThread(Path directory) {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    work(directory);
    OnDisk.collectGarbageUntil("all threads have ended", () -> threadsBeyond(before).isEmpty());
    System.out.println("done in module " + IsamIndex.class.getModule().getName());
  }

  private static void work(Path directory) {
    try (var index = OnDisk.fill(OnDisk.open(directory, OnDisk.RESTLESS), 1000)) {
      for (long key = 0; index.stats().reorganizations() < 2; key++) {
        index.put(key, index.last().getValue());
      }
      index.snapshot();
      index.verify();
    }
  }

  private static void openMany(Path parent) throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<IsamIndex<Long, Long>> indexes = new ArrayList<>();
    Path empty = parent.resolve("empty");
    OnDisk.open(empty, IsamOptions.defaults()).close();
    for (long number = 0; number < 500; number++) {
      // Copying, and leaving the indexes open at the exit, saves thousands of syncs.
      Path copy = Files.createDirectory(parent.resolve("index" + number));
      for (String name : FileSystem.disk().open(empty).list()) {
        Files.copy(empty.resolve(name), copy.resolve(name));
      }
      var index = OnDisk.open(copy, IsamOptions.defaults());
      indexes.add(index);
      for (long key = 0; key < 100; key++) {
        index.put(key, number);
      }
    }
    OnDisk.collectGarbageUntil(
        "the idle threads that map files have ended",
        () ->
            threadsBeyond(before).stream()
                .noneMatch(thread -> thread.getName().equals("isam4j-mapper")));
    long size = indexes.stream().mapToLong(IsamIndex::size).sum();
    System.out.println(size + " entries, " + threadsBeyond(before).size() + " thread");
  }

  private static Set<Thread> threadsBeyond(Set<Thread> known) {
    Set<Thread> threads = new HashSet<>(Thread.getAllStackTraces().keySet());
    threads.removeAll(known);
    return threads;
  }
}
