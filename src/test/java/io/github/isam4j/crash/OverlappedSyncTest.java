package io.github.isam4j.crash;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A load whose two last-level segments are large enough to be synced in threads of their own. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OverlappedSyncTest {
  private static final int COUNT = 600;

  private final SimulatedFileSystem disk = new SimulatedFileSystem();
  private final IsamIndex<Integer, byte[]> index = open(disk);
  private final List<String> segments = new ArrayList<>();

  @Test
  void theNextSegmentIsWrittenDuringASync() {
    var secondWritten = new CompletableFuture<Boolean>();
    disk.beforeEachStep(
        step -> {
          if (is(step, Step.Kind.APPEND, 1)) {
            secondWritten.complete(true);
          } else if (is(step, Step.Kind.SYNC, 0)) {
            secondWritten.orTimeout(30_000, MILLISECONDS).join();
          }
        });
    load();
    assertSurvivors(COUNT);
    index.close();
    assertEquals(List.of(), disk.leaks());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aLoadTakesEffectOnlyAfterEachSync(int segment) {
    var reached = new CompletableFuture<Boolean>();
    var released = new CompletableFuture<Boolean>();
    disk.beforeEachStep(
        step -> {
          if (is(step, Step.Kind.SYNC, segment)) {
            reached.complete(true);
            released.join();
          }
        });
    var load = CompletableFuture.runAsync(this::load);
    try {
      reached.join();
      assertThrows(TimeoutException.class, () -> load.get(500, MILLISECONDS));
      assertSurvivors(0);
    } finally {
      released.complete(true);
    }
    load.join();
    assertSurvivors(COUNT);
    index.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aFailedSyncFailsTheLoadAndAllLaterWrites(int segment) {
    disk.injectFaults(step -> is(step, Step.Kind.SYNC, segment) ? Fault.FAIL : Fault.NONE);
    assertThrows(StorageException.class, this::load);
    assertEquals(0, index.size());
    assertThrows(StorageException.class, () -> index.put(1, new byte[1]));
    assertThrows(StorageException.class, index::close);
    assertEquals(List.of(), disk.leaks());
    assertSurvivors(0);
  }

  @Test
  void theErrorIsThatOfTheFailedSyncAndNotOfTheRefusalAfterIt() {
    var syncing = new CompletableFuture<Thread>();
    disk.injectFaults(
        step -> {
          if (is(step, Step.Kind.SYNC, 0)) {
            syncing.complete(Thread.currentThread());
            return Fault.FAIL;
          } else if (is(step, Step.Kind.CREATE, 1)) {
            assertDoesNotThrow(() -> syncing.get().join());
          }
          return Fault.NONE;
        });
    String message = assertThrows(StorageException.class, this::load).getMessage();
    assertTrue(message.contains(segments.get(0)), message);
    assertFalse(message.contains("takes no writes"), message);
  }

  @Test
  void aFailedWriteWaitsForTheSyncBeforeItAndLeavesNothing() {
    disk.injectFaults(step -> is(step, Step.Kind.APPEND, 1) ? Fault.FAIL : Fault.NONE);
    assertThrows(StorageException.class, this::load);
    assertFalse(disk.leaks().toString().contains("g2-"), disk.leaks().toString());
    disk.stopFaults();
    load();
    assertSurvivors(COUNT);
    index.close();
  }

  /** Segments are counted in the order in which the load creates them. */
  private synchronized boolean is(Step step, Step.Kind kind, int segment) {
    if (step.name().startsWith("g2-level1-") && !segments.contains(step.name())) {
      segments.add(step.name());
    }
    return step.kind() == kind && segments.indexOf(step.name()) == segment;
  }

  private void load() {
    try (var loader = index.loader()) {
      for (int key = 0; key < COUNT; key++) {
        loader.add(key, new byte[8000]);
      }
      loader.commit();
    }
  }

  private void assertSurvivors(long count) {
    for (int seed = 0; seed < 3; seed++) {
      try (var survivor = open(disk.afterPowerLoss(new Random(seed)))) {
        survivor.verify();
        assertEquals(count, survivor.size());
      }
    }
  }

  private static IsamIndex<Integer, byte[]> open(SimulatedFileSystem fileSystem) {
    IsamOptions options = IsamOptions.defaults().withFileSystem(fileSystem).withLevels(2);
    return IsamIndex.open(Path.of("index"), Codec.INT, Codec.BYTES, options);
  }
}
