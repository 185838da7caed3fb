package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.IncompatibleIndexException;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only shows in a process of its own: pipes, signals, the locale and a small heap. */
@Timeout(120)
class ProcessTest {
  private final List<Process> started = new ArrayList<>();
  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path directory) {
    file = directory.resolve("data.csv");
  }

  @AfterEach
  void endProcesses() {
    started.forEach(Process::destroyForcibly);
  }

  @Test
  void aClosedPipeEndsTheCommandQuietly() throws Exception {
    Files.writeString(file, "k,v\n" + ("a," + "x".repeat(1000) + "\n").repeat(2000));
    isam("index", file, "--key", "k").ok();
    Process find = start(command("find", file, "k", "a"));
    assertEquals('k', find.getInputStream().read());
    find.getInputStream().close();
    assertEquals("", errors(find));
    assertEquals(0, find.waitFor());
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsNoClosedPipe() throws Exception {
    Process version = start(command("--version").redirectOutput(new File("/dev/full")));
    assertTrue(errors(version).startsWith("isam: Cannot write the output"));
    assertEquals(2, version.waitFor());
  }

  /** The JVM takes SIGTERM as it takes Ctrl-C, which a test run in the background would ignore. */
  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void aSignalLeavesNoHalfBuiltIndex() throws Exception {
    Files.writeString(file, "k,v\n" + "1,a\n".repeat(5_000_000));
    Process index = start(command("index", file, "--key", "k:number", "--key", "v"));
    File stored = new File(file + ".isam");
    while (index.isAlive() && !hasSortRun(stored)) {
      Thread.sleep(10);
    }
    index.toHandle().destroy();
    assertEquals("isam: Interrupted.\n", errors(index));
    assertTrue(index.waitFor() != 0);
    assertFalse(stored.exists());
  }

  @Test
  void aKilledRestoreLeavesNothingThatOpens() throws Exception {
    String dump = isam("dump", Examples.ages(file.getParent())).ok();
    Path target = file.resolveSibling("restored");
    Process restore = start(command("restore", target));
    restore.getOutputStream().write(dump.substring(0, dump.indexOf("[")).getBytes(UTF_8));
    restore.getOutputStream().flush();
    while (!Files.exists(target.resolve("unfinished-restore/manifest.isam"))) {
      assertTrue(restore.isAlive());
      Thread.sleep(10);
    }
    // Not the process's own method, which would also close its input.
    restore.toHandle().destroyForcibly();
    restore.waitFor();
    isam("verify", target).assertError("unfinished-restore");
    assertThrows(
        IncompatibleIndexException.class, () -> IsamIndex.open(target, Codec.STRING, Codec.LONG));
  }

  private static boolean hasSortRun(File stored) {
    return stored.exists()
        && List.of(stored.listFiles()).stream().anyMatch(run -> run.length() > 100_000);
  }

  @Test
  void anUnclosedQuoteIsRefusedInASmallHeap() throws Exception {
    Files.writeString(file, "k,v\na,b\nc,\"d");
    try (var sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(100 << 20);
    }
    Process index = start(command("index", file, "--key", "k"));
    assertTrue(errors(index).contains("line 3: a quote is not closed within 64 MiB"));
    assertEquals(2, index.waitFor());
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aValueIsFoundWhereNoLocaleIsSet() throws Exception {
    Files.writeString(file, "k,v\né,1\n");
    isam("index", file, "--key", "k").ok();
    // The shell makes the bytes, since this JVM may itself have no locale to pass them in.
    ProcessBuilder shell = command("find", file, "k");
    shell.command().addAll(0, List.of("sh", "-c", "exec \"$@\" \"$(printf '\\303\\251')\"", "sh"));
    shell.environment().put("LC_ALL", "C");
    assertEquals("k,v\né,1\n", new String(start(shell).getInputStream().readAllBytes(), UTF_8));
  }

  @Test
  void progressShowsOnlyOnAScreenAndIsWiped() throws InterruptedException {
    var screen = new ByteArrayOutputStream();
    var pipe = new ByteArrayOutputStream();
    var onScreen = new ProgressLine(new PrintStream(screen), true);
    var inPipe = new ProgressLine(new PrintStream(pipe), false);
    Thread.sleep(300);
    for (ProgressLine line : List.of(onScreen, inPipe)) {
      line.onProgress("read", 1, 2);
      line.clear();
    }
    assertTrue(screen.toString(UTF_8).matches("\rread \\[#{15}\\.{15}] 50%\r {41}\r"));
    assertEquals(0, pipe.size());
  }

  private static ProcessBuilder command(Object... args) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> words =
        new ArrayList<>(List.of(java, "-Xmx32m", "-XX:TieredStopAtLevel=1", "-cp"));
    words.addAll(List.of(System.getProperty("java.class.path"), Isam.class.getName()));
    List.of(args).forEach(arg -> words.add(arg.toString()));
    var builder = new ProcessBuilder(words);
    builder.environment().remove("JAVA_TOOL_OPTIONS"); // The JVM would announce it.
    return builder;
  }

  private Process start(ProcessBuilder builder) throws IOException {
    Process process = builder.start();
    started.add(process);
    return process;
  }

  private static String errors(Process process) throws IOException {
    return new String(process.getErrorStream().readAllBytes(), UTF_8);
  }
}
