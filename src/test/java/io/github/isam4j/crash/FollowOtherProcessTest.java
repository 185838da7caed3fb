package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * One reader outlives real writers. The properties isam4j.kills and isam4j.seed make a long run.
 */
class FollowOtherProcessTest {
  private static final IsamOptions READ_ONLY = IsamOptions.defaults().withReadOnly(true);

  @TempDir private Path root;
  private Process writer;

  @AfterEach
  void endWriter() throws InterruptedException {
    if (writer != null) {
      writer.destroyForcibly().waitFor();
    }
  }

  @Test
  @Timeout(400)
  void aReaderAndItsReplicaFollowWritersThatReorganizeAndAreKilled() throws Exception {
    var random = new Random(Long.getLong("isam4j.seed", 1));
    Path directory = root.resolve("index");
    Path backup = root.resolve("backup");
    try (var empty = IsamIndex.open(directory, Codec.INT, Codec.BYTES)) {
      empty.updateBackup(backup);
    }
    var model = new CountingWriter.Model();
    var replicaModel = new CountingWriter.Model();
    var stop = new AtomicBoolean();
    int refreshCount = 0;
    int last = 0;
    try (var reader = IsamIndex.open(directory, Codec.INT, Codec.BYTES, READ_ONLY);
        var replica = IsamIndex.open(backup, Codec.INT, Codec.BYTES, READ_ONLY)) {
      var otherThread =
          CompletableFuture.runAsync(() -> read(reader, stop), task -> new Thread(task).start());
      for (int kill = 0; kill < Integer.getInteger("isam4j.kills", 2); kill++) {
        writer = CountingWriter.start(directory, last + 1);
        InputStream returned = writer.getInputStream();
        assertEquals(0, returned.read(), "the writer has not started");
        int promised = last;
        long steps = reader.stats().reorganizations() + 2 + random.nextInt(2);
        while (reader.stats().reorganizations() < steps
            || promised < last + (kill % 3 == 2 ? 5000 : 500)) {
          assertTrue(writer.isAlive());
          promised += returned.readNBytes(Math.max(1, returned.available())).length;
          reader.refresh();
          int seen = model.check(reader);
          assertTrue(seen >= promised, seen + " of " + promised + " commits");
          if (++refreshCount % 10 == 0) {
            reader.updateBackup(backup);
            replica.refresh();
            assertEquals(seen, replicaModel.check(replica));
          }
        }
        // SIGKILL. Unlike the process's own method, this one leaves its output readable.
        writer.toHandle().destroyForcibly();
        promised += returned.readAllBytes().length;
        writer.waitFor();
        reader.refresh();
        last = model.check(reader);
        assertTrue(last == promised || last == promised + 1, last + " of " + promised + " commits");
        assertFalse(reader.refresh());
      }
      stop.set(true);
      otherThread.join();
      reader.verify();
      reader.updateBackup(backup);
      replica.refresh();
      assertEquals(last, replicaModel.check(replica));
      replica.verify();
      System.out.printf(
          "%d refreshes over %d commits and %d reorganizations%n",
          refreshCount, last, reader.stats().reorganizations());
      assertEquals(List.of(), deletedMappings(backup));
    } finally {
      stop.set(true);
    }
  }

  private static void read(IsamIndex<Integer, byte[]> reader, AtomicBoolean stop) {
    var model = new CountingWriter.Model();
    while (!stop.get()) {
      try (var snapshot = reader.snapshot()) {
        model.check(snapshot);
      }
      for (int key = 0; key < 2000; key++) {
        byte[] value = reader.get(key);
        assertTrue(value == null || value.length >= Integer.BYTES);
      }
    }
  }

  private static List<String> deletedMappings(Path directory) throws IOException {
    Path maps = Path.of("/proc/self/maps");
    return !Files.exists(maps)
        ? List.of()
        : Files.readAllLines(maps).stream()
            .filter(line -> line.contains(directory.toString()) && line.endsWith("(deleted)"))
            .toList();
  }
}
