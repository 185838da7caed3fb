package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Loader;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.simulation.Step.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a failure has left half done must not spoil the work that follows it. */
class AfterAFailureTest {
  private final SimulatedFileSystem disk = new SimulatedFileSystem();
  private final Client client = Workload.sortedLoads().newClient(disk, 1);
  private final Crashes crashes = new Crashes(1, 0);

  @Test
  void failedCommitThatIsWholeOnDiskDoesNotComeBackAfterALoad() {
    client.open();
    disk.injectFaults(step -> step.kind() == Kind.APPEND_REST ? Fault.FAIL_AFTERWARDS : Fault.NONE);
    assertThrows(StorageException.class, () -> client.put(0, 10));
    disk.stopFaults();
    client.loadSorted();
    requireNoLoss();
  }

  /** The writer checks that the directory is still its own after each of a roll's two syncs. */
  @Test
  void manifestAfterAnUnfinishedRollVouchesOnlyForSyncedBytes() {
    client.open();
    client.putAndSync();
    var synced = new AtomicBoolean();
    disk.injectFaults(
        step -> {
          synced.compareAndSet(
              false, step.kind() == Kind.SYNC && step.name().startsWith("g1-overflow"));
          return synced.get() && step.kind() == Kind.READ ? Fault.FAIL : Fault.NONE;
        });
    assertThrows(StorageException.class, client::reorganize);
    disk.stopFaults();
    client.close();
    requireNoLoss();
  }

  @ParameterizedTest
  @EnumSource(names = {"FAIL", "FAIL_AFTERWARDS"})
  void loaderIsAsItWasAfterAnErrorAtAnyStepOfAnAdd(Fault fault) {
    int count = 0;
    while (loadWithErrorAt(count, fault)) {
      count++;
    }
    assertTrue(count > 20, "steps: " + count);
  }

  /** Returns whether the adds had so many steps. */
  private boolean loadWithErrorAt(int number, Fault fault) {
    Client loading = Workload.sortedLoads().newClient(new SimulatedFileSystem(), 1);
    loading.open();
    loading.transaction();
    List<Step> steps = new ArrayList<>();
    loading.disk.injectFaults(
        step ->
            loading.isAddingToLoader() && steps.add(step) && steps.size() == number + 1
                ? fault
                : Fault.NONE);
    try {
      loading.loadSorted(AfterAFailureTest::addAtSecondAttempt);
      loading.check();
      crashes.cutPower(loading, "power lost after an error at step " + number + " of the adds");
      loading.close();
      crashes.requireClean(loading);
    } catch (StorageException e) {
      assertEquals(
          Kind.SYNC, steps.get(number).kind(), () -> "only a failed sync ends a load: " + e);
      loading.check();
      assertThrows(StorageException.class, loading::close);
      assertEquals(List.of(), loading.disk.leaks());
      crashes.cutPower(loading, "power lost after an error at " + steps.get(number));
    }
    crashes.requireNoFailure();
    return steps.size() > number;
  }

  private static void addAtSecondAttempt(
      Loader<Integer, byte[]> loader, Integer key, byte[] value) {
    try {
      loader.add(key, value);
    } catch (StorageException first) {
      loader.add(key, value);
    }
  }

  private void requireNoLoss() {
    for (int i = 0; i < 50; i++) {
      crashes.cutPower(client, "power lost");
    }
    crashes.requireNoFailure();
  }
}
