package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Real processes on the real disk. The properties isam4j.kills and isam4j.seed make a long run. */
class OtherProcessTest {
  private static final IsamOptions READ_ONLY = IsamOptions.defaults().withReadOnly(true);

  private final Random random = new Random(Long.getLong("isam4j.seed", 1));
  private final CountingWriter.Model model = new CountingWriter.Model();
  @TempDir private Path directory;
  private Process writer;

  @AfterEach
  void endWriter() throws InterruptedException {
    if (writer != null) {
      writer.destroyForcibly().waitFor();
    }
  }

  @Test
  void killedWriterLosesNoWriteThatReturned() throws Exception {
    int killCount = Integer.getInteger("isam4j.kills", 8);
    int midReorganization = 0;
    int withRoom = 0;
    int last = 0;
    for (int kill = 0; kill < killCount; kill++) {
      InputStream returned = startWriter(last + 1);
      // Some kills fall into the open, and so into the recovery from the one before.
      boolean early = kill % 4 == 3;
      int awaited = early ? 0 : 1 + random.nextInt(6000);
      assertEquals(awaited, returned.readNBytes(awaited).length, "the writer has failed");
      if (kill % 4 == 1 || (kill % 4 == 2 && Room.isKeptIn(directory))) {
        while (kill % 4 == 1 ? !isReorganizing() : !Room.isIn(directory)) {
          assertTrue(returned.read() >= 0, "the writer has failed");
          awaited += 1 + returned.readNBytes(returned.available()).length;
        }
      } else {
        LockSupport.parkNanos(random.nextInt(early ? 400_000_000 : 5_000_000));
      }
      assertTrue(writer.isAlive());
      // SIGKILL. Unlike the process's own method, this one leaves its output readable.
      writer.toHandle().destroyForcibly();
      int promised = last + awaited + returned.readAllBytes().length;
      writer.waitFor();
      midReorganization += isReorganizing() ? 1 : 0;
      withRoom += Room.isIn(directory) ? 1 : 0;

      try (var index = open(READ_ONLY)) {
        last = model.check(index);
        index.verify();
      }
      assertTrue(last == promised || last == promised + 1, last + " of " + promised + " commits");
    }
    try (var index = open(IsamOptions.defaults())) {
      assertEquals(last, model.check(index));
    }
    assertEquals(List.of(), Crashes.temporaryIn(FileSystem.disk().open(directory)));
    System.out.printf(
        "%d real kills, %d of them during a reorganization or load, %d with room, in %d commits: nothing lost%n",
        killCount, midReorganization, withRoom, last);
  }

  @Test
  @Timeout(120)
  void readerSeesWholeCommitsBesideAWriterThatKeepsReorganizing() throws Exception {
    InputStream returned = startWriter(1);
    int promised = returned.readNBytes(100).length;
    try (var longLived = open(READ_ONLY)) {
      int first = model.check(longLived);
      Set<Long> generations = new HashSet<>();
      int opensBesideRoom = Room.isKeptIn(directory) ? 10 : 0;
      while (generations.size() < 15 || opensBesideRoom > 0) {
        opensBesideRoom -= Room.isIn(directory) ? 1 : 0;
        assertTrue(writer.isAlive());
        promised += returned.readNBytes(returned.available()).length;
        try (var reader = open(READ_ONLY)) {
          assertTrue(model.check(reader) >= promised);
          generations.add(reader.stats().reorganizations());
          reader.verify();
        }
      }
      assertEquals(first, new CountingWriter.Model().check(longLived));
    }
  }

  private InputStream startWriter(int firstCommit) throws IOException {
    writer = CountingWriter.start(directory, firstCommit);
    assertEquals(0, writer.getInputStream().read(), "the writer has not started");
    return writer.getInputStream();
  }

  private boolean isReorganizing() {
    return Crashes.temporaryIn(FileSystem.disk().open(directory)).stream()
        .anyMatch(name -> name.contains("level"));
  }

  private IsamIndex<Integer, byte[]> open(IsamOptions options) {
    return IsamIndex.open(directory, Codec.INT, Codec.BYTES, options);
  }
}
