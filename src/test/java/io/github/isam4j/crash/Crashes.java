package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.Segment;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Crashes a client at its steps, and has another recover from each crash: that one must find what
 * was promised, go on writing, and leave an index that verifies. It may be crashed in turn.
 */
final class Crashes {
  private static final int MAX_DEPTH = 3;

  private final Random random;
  private final double recoveryCrashRate;
  final Census census = new Census();
  private long killCount;
  private long powerLossCount;
  private long inRecoveryCount;

  /** Kept for later, since the index would swallow it in some of its steps. */
  private AssertionError firstFailure;

  /** A recovery is crashed at this share of its steps, and the recovery from that at fewer. */
  Crashes(long seed, double recoveryCrashRate) {
    this.random = new Random(seed);
    this.recoveryCrashRate = recoveryCrashRate;
  }

  /** Kills the workload, and cuts its power so many times, at every step that writes. */
  void atEveryStep(Workload workload, SimulatedFileSystem disk, int powerLossesPerStep) {
    atEveryStep(workload, workload.newClient(disk, random.nextLong()), powerLossesPerStep);
  }

  void atEveryStep(Workload workload, Client client, int powerLossesPerStep) {
    Consumer<String> crashHere =
        moment -> {
          kill(client, workload + ": killed " + moment, 1);
          for (int i = 0; i < powerLossesPerStep; i++) {
            cutPower(client, workload + ": power lost " + moment, 1);
          }
        };
    watch(client, census.observerOf(client).andThen(step -> crashHere.accept("before " + step)));
    workload.run(client);
    crashHere.accept("after the close");
    requireNoFailure();
    assertEquals(List.of(), client.disk.leaks());
  }

  /** Cuts a client's power now. */
  void cutPower(Client client, String story) {
    cutPower(client, story, 1);
  }

  void requireNoFailure() {
    if (firstFailure != null) {
      throw firstFailure;
    }
  }

  long count() {
    return killCount + powerLossCount;
  }

  @Override
  public String toString() {
    return "%d simulated crashes (%d power losses, %d kills), %d of them during a recovery"
        .formatted(count(), powerLossCount, killCount, inRecoveryCount);
  }

  private void watch(Client client, Consumer<Step> beforeWrite) {
    client.disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            beforeWrite.accept(step);
          }
        });
  }

  private void kill(Client client, String story, int depth) {
    if (firstFailure == null) {
      killCount++;
      recover(client.afterKill(new Random(random.nextLong())), false, story, depth);
    }
  }

  private void cutPower(Client client, String story, int depth) {
    if (firstFailure == null) {
      powerLossCount++;
      recover(client.afterPowerLoss(new Random(random.nextLong())), true, story, depth);
    }
  }

  private void recover(Client client, boolean powerWasLost, String story, int depth) {
    inRecoveryCount += depth > 1 ? 1 : 0;
    double rate = depth == 1 ? recoveryCrashRate : depth < MAX_DEPTH ? recoveryCrashRate / 50 : 0;
    watch(
        client,
        step -> {
          if (random.nextDouble() >= rate) {
            return;
          } else if (random.nextInt(4) == 0) {
            kill(client, story + ", then killed before " + step, depth + 1);
          } else {
            cutPower(client, story + ", then power lost before " + step, depth + 1);
          }
        });
    String ending = "";
    try {
      client.open();
      if (powerWasLost) {
        client.promises.settle();
      }
      goOn(client);
      ending = ", then closed and power lost";
      requireClean(client);
    } catch (RuntimeException | AssertionError e) {
      if (firstFailure == null) {
        firstFailure = new AssertionError(story + ending, e);
      }
    }
  }

  /** Each of these is a way for recovered commits to become durable. */
  private void goOn(Client client) {
    switch (random.nextInt(8)) {
      case 0 -> {}
      case 1 -> client.reorganize();
      case 2, 3 -> client.sync();
      default -> {
        client.putAndSync();
        client.put();
        client.runBackground();
      }
    }
    client.close();
  }

  /** For a closed index: all survives a power loss, and nothing else is left, open or stored. */
  void requireClean(Client client) {
    client.disk.stopFaults();
    assertEquals(List.of(), client.disk.leaks());
    List<String> names = client.disk.open(Client.PATH).list();
    Client next = client.afterPowerLoss(random);
    // The manifest is what tells damage in the last commit from a torn tail, and keeps the shape.
    assertArrayEquals(manifestOf(client), manifestOf(next), "the last manifest is durable");
    next.open();
    next.index().verify();
    assertEquals(names, next.disk.open(Client.PATH).list(), "an open deletes what is left over");
    assertEquals(List.of(), temporaryIn(next.disk.open(Client.PATH)));
    next.close();
  }

  private static byte[] manifestOf(Client client) {
    try (Segment manifest = client.disk.open(Client.PATH).open("manifest.isam")) {
      byte[] bytes = new byte[(int) manifest.sizeBytes()];
      manifest.read(0, bytes, 0, bytes.length);
      return bytes;
    }
  }

  /** The segments that the manifest does not name, such as sort runs and replaced segments. */
  static List<String> temporaryIn(Container container) {
    Set<String> named = FormatOneManifest.readEither(container, SegmentId.MANIFEST).segmentNames();
    return container.list().stream().filter(name -> !named.contains(name)).toList();
  }
}
