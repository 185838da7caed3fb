package io.github.isam4j.crash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The test runs each background reorganization itself, when the index hands it over. */
@Timeout(60)
class FailedReorganizationTest {
  private final SimulatedFileSystem disk = new SimulatedFileSystem();
  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();
  private final PrintStream standardError = System.err;
  private Client client;

  @BeforeEach
  void makeAReorganizationDue() {
    System.setErr(new PrintStream(log, true, UTF_8));
    IsamOptions options =
        IsamOptions.defaults()
            .withReorganizeThresholds(0.25, 0.5, 1)
            .withReorganizeExecutor(tasks::add);
    client = new Client(disk, options, new Promises(), new Random(1));
    client.open();
    client.put();
  }

  @AfterEach
  void restoreStandardError() {
    System.setErr(standardError);
  }

  @Test
  void failureIsLoggedCountedAndRetriedEverLaterWhileWritesGoOn() throws InterruptedException {
    Runnable task = tasks.take();
    for (int failures = 1, waitMillis = 100; failures <= 3; failures++, waitMillis *= 2) {
      long start = System.nanoTime();
      disk.setFreeBytes(600);
      task.run();
      assertEquals(List.of(), Crashes.temporaryIn(disk.open(Client.PATH)));
      client.put(100);
      client.check();
      assertEquals(failures, client.index().stats().failedReorganizations());
      String logged = log.toString(UTF_8);
      assertTrue(logged.contains("index failed; trying again in " + waitMillis + " ms"), logged);
      assertTrue(logged.contains("No space left on device"), logged);

      task = tasks.take();
      assertTrue(System.nanoTime() - start >= TimeUnit.MILLISECONDS.toNanos(waitMillis));
    }
    disk.setFreeBytes(Long.MAX_VALUE);
    task.run();
    assertEquals(1, client.index().stats().reorganizations());
    client.check();

    client.put(10_000);
    log.reset();
    disk.setFreeBytes(0);
    tasks.take().run();
    assertTrue(log.toString(UTF_8).contains("in 100 ms"), "a success ends the back-off");
    disk.setFreeBytes(Long.MAX_VALUE);
    client.close();
    new Crashes(1, 0).requireClean(client);
  }

  @Test
  void failedSyncIsNotRetriedSinceOnlyAReopenHelps() throws InterruptedException {
    disk.injectFaults(step -> step.kind().isSync() ? Fault.FAIL : Fault.NONE);
    tasks.take().run();
    disk.stopFaults();

    assertEquals(1, client.index().stats().failedReorganizations());
    assertTrue(
        log.toString(UTF_8).contains("until the index is opened again"), log.toString(UTF_8));
    assertNull(tasks.poll(300, TimeUnit.MILLISECONDS));
    assertThrows(StorageException.class, client::close);
    client.open();
    tasks.take().run();
    assertEquals(1, client.index().stats().reorganizations());
    client.close();
  }
}
