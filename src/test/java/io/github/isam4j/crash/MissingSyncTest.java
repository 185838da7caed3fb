package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Shows that the power-loss tests can fail, and that the index has no sync to spare. A sync is
 * known by the calls that lead to it, so one that serves two purposes is taken out of each in turn.
 */
class MissingSyncTest {
  /** Names the packages that are not the engine's, so that a new one counts by itself. */
  private static final Pattern ENGINE_CLASS =
      Pattern.compile("io\\.github\\.isam4j\\.(?!crash|simulation|storage|support)[a-z]+\\..*");

  private static final int SEED_COUNT = 30;
  private static final int CUTS_AFTER_A_SKIP = 50;
  private static final List<Workload> WORKLOADS =
      List.of(
          Workload.steps(),
          Workload.sortedLoads(),
          Workload.compressed(),
          Workload.recoveries(),
          Workload.everyday(),
          Workload.everyday().with(Durability.SYNC),
          Workload.checkpoints());

  @TestFactory
  Stream<DynamicTest> takingOutAnyOneSyncBreaksAPromise() {
    return testOfEachSync(false);
  }

  @TestFactory
  Stream<DynamicTest> takingOutAnyOneSyncBreaksAPromiseWithRoom() {
    return testOfEachSync(true);
  }

  private static Stream<DynamicTest> testOfEachSync(boolean room) {
    Map<String, Set<Workload>> syncs = new TreeMap<>();
    var census = new Census();
    for (Workload workload : WORKLOADS) {
      census.run(
          workload,
          new SimulatedFileSystem().keepingRoom(room),
          step -> {
            if (step.kind().isSync()) {
              syncs.computeIfAbsent(callers(step), sync -> new LinkedHashSet<>()).add(workload);
            }
          });
    }
    census.requireEachEvent();
    assertTrue(syncs.size() >= 10, syncs::toString);
    return syncs.keySet().stream()
        .map(
            sync ->
                DynamicTest.dynamicTest(
                    sync, () -> requireLossWithout(sync, syncs.get(sync), room)));
  }

  @Test
  void sameRunPassesWhereNoSyncIsTakenOut() {
    for (Workload workload : WORKLOADS) {
      run(workload, false, 1, 1, step -> !step.kind().isSync());
      run(workload, true, 1, 1, step -> !step.kind().isSync());
    }
  }

  private static void requireLossWithout(String sync, Set<Workload> workloads, boolean room) {
    // This sync is missed only if a new segment loses its header and keeps the commits after it.
    int cutsPerLogSync = sync.contains("prepareNext") ? 50 : 1;
    assertThrows(
        AssertionError.class,
        () -> {
          for (int seed = 0; seed < SEED_COUNT; seed++) {
            for (Workload workload : workloads) {
              run(
                  workload,
                  room,
                  seed,
                  cutsPerLogSync,
                  step -> step.kind().isSync() && callers(step).equals(sync));
            }
          }
        },
        sync);
  }

  /** Skips the chosen steps if they are syncs, and cuts the power at the steps after each. */
  private static void run(
      Workload workload, boolean room, long seed, int cutsPerLogSync, Predicate<Step> chosen) {
    var crashes = new Crashes(seed, 0);
    var cutsLeft = new AtomicInteger();
    Client client = workload.newClient(new SimulatedFileSystem().keepingRoom(room), 1);
    client.disk.injectFaults(
        step -> {
          if (step.kind().writes() && cutsLeft.getAndDecrement() > 0) {
            boolean syncsLog = step.kind().isSync() && step.name().contains(SegmentId.OVERFLOW);
            for (int i = syncsLog ? cutsPerLogSync : 1; i > 0; i--) {
              crashes.cutPower(client, "power lost before " + step);
            }
          }
          boolean skips = chosen.test(step);
          if (skips) {
            cutsLeft.set(CUTS_AFTER_A_SKIP);
          }
          return skips ? Fault.SKIP_SYNC : Fault.NONE;
        });
    for (Consumer<Client> action : workload.actions()) {
      action.accept(client);
      crashes.requireNoFailure();
    }
    crashes.cutPower(client, "power lost after the close");
    crashes.requireNoFailure();
    crashes.requireClean(client);
  }

  /**
   * The engine's methods on the stack, innermost first, up to the client's call. A roll has the
   * same purpose whoever asks for it, so its callers are left out.
   */
  private static String callers(Step step) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .dropWhile(frame -> !ENGINE_CLASS.matcher(frame.getClassName()).matches())
                    .takeWhile(frame -> !frame.getClassName().equals(Client.class.getName()))
                    .filter(frame -> ENGINE_CLASS.matcher(frame.getClassName()).matches())
                    .filter(frame -> !frame.getMethodName().startsWith("lambda$"))
                    .map(frame -> frame.getFileName().replace("java", frame.getMethodName()))
                    .collect(Collectors.joining(" < ", step.kind() + " in ", "")))
        .replaceFirst("(Committer\\.roll).*", "$1");
  }
}
