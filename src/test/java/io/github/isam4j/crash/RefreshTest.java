package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A reader follows a writer on simulated storage. The property isam4j.follows makes a long run. */
class RefreshTest {
  private static final int STRIDE = Integer.getInteger("isam4j.readStride", 7);
  private static final List<Consumer<Client>> DEEDS =
      List.of(
          client -> {
            client.putAndSync();
            client.put();
          },
          // A reader that went on under its old manifest would see the put, and not the load.
          client -> {
            client.load();
            client.put();
          },
          client -> {
            client.reorganizeBesideWrites();
            client.put();
          },
          client -> {
            client.failSyncAndClose();
            client.open();
            client.put();
          });

  @Test
  void followsEachKindOfChangeAlsoWhileItIsUnderWay() {
    var census = new Census();
    for (Workload workload : Workload.ofSegments()) {
      follow(workload, 1, 0.3, census);
    }
    census.requireEachEvent();
  }

  @Test
  void followsCheckpointsAndRecoveries() {
    for (Workload workload :
        List.of(Workload.everyday().pooled(), Workload.checkpoints(), Workload.recoveries())) {
      follow(workload, 2, 0.1, new Census());
    }
  }

  @Test
  void followsRandomWorkFromNearAndFar() {
    long first = Long.getLong("isam4j.seed", 1);
    for (long seed = first; seed < first + Integer.getInteger("isam4j.follows", 3); seed++) {
      follow(Workload.random(seed), seed, seed % 3 == 0 ? 0.2 : 0.02, new Census());
    }
  }

  /**
   * One follower refreshes at a share of the writer's steps, and after each of its actions. Another
   * refreshes only after a few of the actions.
   */
  private static void follow(Workload workload, long seed, double share, Census census) {
    var random = new Random(seed);
    var disk = new SimulatedFileSystem().keepingRoom(seed % 2 == 1);
    Client writer = workload.newClient(disk, seed);
    List<Follower> followers = new ArrayList<>();
    // The writer would take a follower's failure for one of the storage.
    List<Throwable> failures = new ArrayList<>();
    Consumer<Step> observer =
        step -> {
          if (step.kind().writes() && !followers.isEmpty() && random.nextDouble() < share) {
            try {
              writer.promises.afterKill().observe(followers.get(0).refresh());
              if (random.nextInt(20) == 0) {
                followers.get(0).keepSnapshot();
              }
            } catch (RuntimeException | AssertionError e) {
              failures.add(new AssertionError(workload + ", before " + step, e));
            }
          }
        };
    disk.beforeEachStep(census.observerOf(writer).andThen(observer));
    for (Consumer<Client> action : workload.actions()) {
      action.accept(writer);
      if (!failures.isEmpty()) {
        throw (AssertionError) failures.get(0);
      }
      while (writer.isOpen() && followers.size() < 2) {
        followers.add(new Follower(disk, Client.PATH, workload.options()));
      }
      for (Follower follower :
          followers.subList(0, Math.min(followers.size(), 1 + oneIn(4, random)))) {
        assertEquals(writer.promises.current(), follower.refresh(), workload::toString);
        assertFalse(follower.index.refresh());
        follower.keepSnapshot();
      }
    }
    for (Follower follower : followers) {
      assertEquals(writer.promises.current(), follower.refresh(), workload::toString);
      follower.dropSnapshots();
      follower.index.verify();
    }
    List<String> names = disk.open(Client.PATH).list();
    for (String held : disk.leaks()) {
      assertTrue(names.stream().anyMatch(held::endsWith), workload + " has left " + held);
    }
    followers.forEach(Follower::close);
    assertEquals(List.of(), disk.leaks());
  }

  private static int oneIn(int count, Random random) {
    return random.nextInt(count) == 0 ? 1 : 0;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void showsAWholeCommitWhateverTheWriterDoesMeanwhile(boolean afterAStep) {
    for (Consumer<Client> deed : DEEDS) {
      for (int step = 0; refreshBeside(deed, step, afterAStep); step += afterAStep ? STRIDE : 1) {}
    }
  }

  private static boolean refreshBeside(Consumer<Client> deed, int step, boolean afterAStep) {
    var disk = new SimulatedFileSystem().keepingRoom(step % 2 == 0);
    Client writer = started(disk);
    try (Follower follower = behind(writer, afterAStep)) {
      List<Object> commits = new ArrayList<>(List.of(writer.promises.current()));
      var done = new AtomicBoolean();
      long number = disk.stepCount() + step;
      disk.beforeEachStep(
          next -> {
            if (next.number() == number) {
              done.set(true);
              disk.beforeEachStep(later -> commits.add(writer.promises.current()));
              deed.accept(writer);
              commits.add(writer.promises.current());
            }
          });
      follower.index.refresh();
      disk.stopFaults();
      assertTrue(commits.contains(Client.contentsOf(follower.index)), "at step " + step);
      follower.index.refresh();
      assertEquals(writer.promises.current(), Client.contentsOf(follower.index));
      follower.dropSnapshots();
      return done.get();
    }
  }

  private static Client started(SimulatedFileSystem disk) {
    Client writer = Workload.everyday().newClient(disk, 1);
    writer.open();
    writer.transaction();
    return writer;
  }

  /** A follower with a snapshot, which lacks a few commits, and perhaps a step among them. */
  private static Follower behind(Client writer, boolean afterAStep) {
    var follower = new Follower(writer.disk, Client.PATH, Workload.OPTIONS);
    writer.put(1000);
    follower.refresh();
    follower.keepSnapshot();
    writer.put(1000);
    if (afterAStep) {
      writer.reorganize();
    }
    writer.transaction();
    return follower;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailureAtAnyStepLeavesTheOldViewAndTheNextRefreshGoesOn(boolean afterAStep) {
    int failureCount = 0;
    var struck = new AtomicBoolean(true);
    for (int step = 0; struck.getAndSet(false); step++) {
      var disk = new SimulatedFileSystem();
      Client writer = started(disk);
      try (Follower follower = behind(writer, afterAStep)) {
        long number = disk.stepCount() + step;
        disk.injectFaults(
            next -> next.number() == number && !struck.getAndSet(true) ? Fault.FAIL : Fault.NONE);
        Map<Integer, ByteBuffer> expected = writer.promises.current();
        try {
          follower.index.refresh();
        } catch (StorageException e) {
          expected = follower.contents();
          failureCount++;
        }
        disk.stopFaults();
        assertEquals(expected, Client.contentsOf(follower.index));
        writer.put();
        assertEquals(writer.promises.current(), follower.refresh());
        assertEquals(
            writer.index().stats().overflowRecords(), follower.index.stats().overflowRecords());
        follower.dropSnapshots();
      }
      writer.close();
      assertEquals(List.of(), disk.leaks());
    }
    assertTrue(failureCount > 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 100, 1000})
  void givesUpAFailedCommitThatItHasSeenWhenTheWriterDoes(int nextValueBytes) {
    var disk = new SimulatedFileSystem();
    Client writer = started(disk);
    try (var follower = new Follower(disk, Client.PATH, Workload.OPTIONS)) {
      disk.injectFaults(
          step -> step.kind() == Step.Kind.APPEND_REST ? Fault.FAIL_AFTERWARDS : Fault.NONE);
      assertThrows(StorageException.class, () -> writer.put(-1, 100));
      disk.stopFaults();
      assertTrue(follower.refresh().containsKey(-1));
      follower.keepSnapshot();
      // This commit takes the failed one's place in the log.
      writer.put(-2, nextValueBytes);
      assertEquals(writer.promises.current(), follower.refresh());
      assertFalse(follower.contents().containsKey(-1));
      follower.dropSnapshots();
    }
    writer.close();
    assertEquals(List.of(), disk.leaks());
  }

  @Test
  void readsOnlyWhatIsNewAndKeepsItsCache() {
    var disk = new SimulatedFileSystem();
    Workload workload = Workload.steps();
    Client writer = workload.newClient(disk, 1);
    writer.holdBackgroundBack();
    writer.open();
    writer.append(400);
    writer.reorganize();
    writer.put(399, 5000);
    try (var follower = new Follower(disk, Client.PATH, workload.options())) {
      long cacheBytes = follower.index.stats().cacheBytes();
      for (int commit = 0; commit < 3; commit++) {
        writer.put(399, 10);
        List<Step> steps = stepsOf(disk, follower.index::refresh);
        assertTrue(steps.size() < 40, steps::toString);
        assertEquals(Set.of(), namesOfPrimeArea(steps));
      }
      List<String> before = disk.open(Client.PATH).list();
      writer.reorganize();
      Set<String> touched =
          namesOfPrimeArea(
              stepsOf(disk, () -> assertFalse(follower.index.refresh(), "a step is no commit")));
      touched.retainAll(disk.open(Client.PATH).list());
      assertNotEquals(Set.of(), touched);
      assertTrue(touched.stream().noneMatch(before::contains), touched::toString);
      assertTrue(before.size() > 4 * touched.size(), touched::toString);
      assertTrue(follower.index.stats().cacheBytes() > cacheBytes / 2);
      assertEquals(writer.promises.current(), Client.contentsOf(follower.index));
    }
  }

  private static List<Step> stepsOf(SimulatedFileSystem disk, Runnable work) {
    List<Step> steps = new ArrayList<>();
    disk.beforeEachStep(steps::add);
    work.run();
    disk.stopFaults();
    assertTrue(steps.stream().noneMatch(step -> step.kind().writes()), steps::toString);
    return steps;
  }

  private static Set<String> namesOfPrimeArea(List<Step> steps) {
    Set<String> names = new HashSet<>();
    steps.stream()
        .map(Step::path)
        .map(Path::getFileName)
        .map(Path::toString)
        .filter(name -> name.contains("level") || name.contains("filter"))
        .forEach(names::add);
    return names;
  }
}
