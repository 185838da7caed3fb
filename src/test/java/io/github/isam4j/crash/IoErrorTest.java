package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.simulation.Step.Kind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Counts the steps of a workload, and then runs it once for each, with trouble at that step. */
class IoErrorTest {
  /** Many segments make thousands of steps that do not write. One in so many of those is struck. */
  private static final int READ_STRIDE = Integer.getInteger("isam4j.readStride", 7);

  enum Trouble {
    ERROR(EnumSet.allOf(Kind.class)),
    ERROR_AFTER_THE_EFFECT(
        EnumSet.of(Kind.CREATE, Kind.RENAME, Kind.DELETE, Kind.APPEND_REST, Kind.SYNC_CONTAINER)),
    FULL_DISK(EnumSet.of(Kind.APPEND, Kind.APPEND_REST)),
    /** The heap is the application's too, so any allocation may be the one that fails. */
    OUT_OF_MEMORY(EnumSet.complementOf(EnumSet.of(Kind.CLOSE, Kind.MEASURE)));

    @SuppressWarnings("ImmutableEnumChecker") // Nothing changes it.
    private final Set<Kind> kinds;

    Trouble(Set<Kind> kinds) {
      this.kinds = kinds;
    }

    boolean strikes(Step step) {
      return kinds.contains(step.kind());
    }

    Fault strike(SimulatedFileSystem disk) {
      return switch (this) {
        case ERROR -> Fault.FAIL;
        case ERROR_AFTER_THE_EFFECT -> Fault.FAIL_AFTERWARDS;
        case OUT_OF_MEMORY -> throw new OutOfMemoryError("simulated");
        case FULL_DISK -> {
          disk.setFreeBytes(0);
          yield Fault.NONE;
        }
      };
    }
  }

  static Stream<Arguments> cases() {
    return Stream.concat(
        Stream.of(Workload.everyday(), Workload.recoveries(), Workload.checkpoints())
            .flatMap(
                workload ->
                    Stream.of(Trouble.values()).map(trouble -> Arguments.of(workload, trouble))),
        Stream.of(Arguments.of(Workload.everyday().with(Durability.SYNC).pooled(), Trouble.ERROR)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void troubleAtAnyStepIsReportedAndLosesNothing(Workload workload, Trouble trouble) {
    strikeAtEachStep(workload, trouble, false, new Census(), 1);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void troubleAtAnyStepIsReportedAndLosesNothingWithRoom(Workload workload, Trouble trouble) {
    strikeAtEachStep(workload, trouble, true, new Census(), 1);
  }

  @ParameterizedTest
  @EnumSource
  void troubleInEachKindOfChangeToTheSegmentsIsReportedAndLosesNothing(Trouble trouble) {
    boolean room = trouble == Trouble.ERROR_AFTER_THE_EFFECT || trouble == Trouble.OUT_OF_MEMORY;
    var census = new Census();
    for (Workload workload : Workload.ofSegments()) {
      strikeAtEachStep(workload, trouble, room, census, READ_STRIDE);
    }
    census.requireEachEvent();
  }

  private static void strikeAtEachStep(
      Workload workload, Trouble trouble, boolean room, Census census, int readStride) {
    List<Step> steps = new ArrayList<>();
    census.run(workload, new SimulatedFileSystem().keepingRoom(room), steps::add);
    List<Step> writes = steps.stream().filter(step -> step.kind().writes()).toList();
    steps.removeIf(step -> !trouble.strikes(step));
    dropRepeatedReads(steps);
    steps.removeIf(step -> !step.kind().writes() && step.number() % readStride != 0);
    assertFalse(steps.isEmpty());

    for (Step step : steps) {
      try {
        new Attempt(workload, trouble, new Aim(step, writes), room).run();
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(trouble + " at " + step, e);
      }
    }
  }

  /** Of a run of reads of one segment, the first two and the last stand for all. */
  static void dropRepeatedReads(List<Step> steps) {
    List<Step> all = List.copyOf(steps);
    steps.clear();
    for (int i = 0; i < all.size(); i++) {
      Path path = all.get(i).path();
      if (i < 2
          || i == all.size() - 1
          || !all.subList(i - 2, i + 2).stream()
              .allMatch(step -> step.kind() == Kind.READ && step.path().equals(path))) {
        steps.add(all.get(i));
      }
    }
  }

  /**
   * Finds a step again in another run. The writing steps are the same each time, but the reads
   * between them are not, since chance decides when lookups start to read the filters. A read that
   * does not come leaves its turn to the next write.
   */
  private static final class Aim {
    private final Step step;
    private long writesLeft;
    private long othersLeft;

    Aim(Step step, List<Step> writes) {
      List<Step> before = writes.stream().filter(write -> write.number() < step.number()).toList();
      long runStart = before.isEmpty() ? 0 : before.get(before.size() - 1).number() + 1;
      this.step = step;
      this.writesLeft = before.size();
      this.othersLeft = step.kind().writes() ? Long.MAX_VALUE : step.number() - runStart;
    }

    boolean isAt(Step next) {
      return next.kind().writes() ? writesLeft-- == 0 : writesLeft == 0 && othersLeft-- == 0;
    }
  }

  private static final class Attempt {
    private final SimulatedFileSystem disk;
    private final Workload workload;
    private final Trouble trouble;
    private final Aim aim;
    private final boolean room;
    private final Client client;
    private final Crashes crashes;

    /** The step that was struck, or null before that. */
    private Step step;

    Attempt(Workload workload, Trouble trouble, Aim aim, boolean room) {
      this.disk = new SimulatedFileSystem().keepingRoom(room);
      this.workload = workload;
      this.trouble = trouble;
      this.aim = aim;
      this.room = room;
      this.client = workload.newClient(disk, 1);
      this.crashes = new Crashes(aim.step.number(), 0);
    }

    void run() {
      boolean reported = runUntilStruck();
      assertTrue(
          step != null && (step.kind() == aim.step.kind() || !aim.step.kind().writes()),
          "the workload writes the same each time");
      assertTrue(reported || !mustBeReported(), "the caller hears of it");
      if (client.isOpen()) {
        client.check();
        requireNothingTemporary();
        goOn();
      }
      disk.setFreeBytes(Long.MAX_VALUE);
      assertEquals(List.of(), disk.leaks());
      crashes.cutPower(client, "power lost after the trouble");

      client.open();
      client.put();
      client.sync();
      crashes.cutPower(client, "power lost after a reopen and a sync");
      client.close();
      crashes.requireClean(client);
      crashes.requireNoFailure();
    }

    private boolean runUntilStruck() {
      disk.injectFaults(
          next -> {
            if (step != null || !aim.isAt(next)) {
              return Fault.NONE;
            }
            step = next;
            return trouble.strike(disk);
          });
      try {
        workload.actions().stream()
            .takeWhile(action -> step == null)
            .forEach(action -> action.accept(client));
        return false;
      } catch (StorageException e) {
        assertTrue(e.getMessage().contains(Client.PATH.toString()), e::toString);
        return true;
      } catch (OutOfMemoryError e) {
        assertEquals("simulated", e.getMessage());
        return true;
      }
    }

    /** A delete is tried again later, and an append may fit in the room. */
    private boolean mustBeReported() {
      boolean mayFit = room && trouble == Trouble.FULL_DISK && step.name().contains("overflow");
      return !mayFit && step.kind().writes() && step.kind() != Kind.DELETE;
    }

    /** Whether it is unknown now what is durable. */
    private boolean leavesDoubt() {
      return step.kind().isSync()
          || (step.kind() == Kind.RENAME && trouble == Trouble.ERROR_AFTER_THE_EFFECT);
    }

    private void requireNothingTemporary() {
      if (!leavesDoubt()
          && trouble != Trouble.OUT_OF_MEMORY
          && step.kind() != Kind.DELETE
          && step.kind() != Kind.LIST) {
        assertEquals(List.of(), Crashes.temporaryIn(disk.open(Client.PATH)));
      }
    }

    private void goOn() {
      if (trouble == Trouble.FULL_DISK) {
        disk.setFreeBytes(0);
        assertThrows(StorageException.class, this::putUntilTheRoomIsFull);
        client.check();
        disk.setFreeBytes(Long.MAX_VALUE);
      }
      if (leavesDoubt() || (trouble == Trouble.OUT_OF_MEMORY && refusesWrites())) {
        requireRefusal();
        return;
      }
      client.transaction();
      client.sync();
      crashes.cutPower(client, "power lost after writing on");
      client.check();
      if (step.number() % 2 == 0) {
        client.reorganize();
      }
      client.close();
      if (trouble != Trouble.OUT_OF_MEMORY) {
        crashes.requireClean(client);
      }
    }

    private void putUntilTheRoomIsFull() {
      for (int i = 0; i < (room ? 1000 : 1); i++) {
        client.put();
      }
    }

    private boolean refusesWrites() {
      try {
        client.put();
        return false;
      } catch (StorageException e) {
        return true;
      }
    }

    private void requireRefusal() {
      for (Runnable write : List.<Runnable>of(client::put, client::sync, client::reorganize)) {
        String message = assertThrows(StorageException.class, write::run).getMessage();
        assertTrue(message.contains("open it again"), message);
      }
      client.check();
      assertThrows(StorageException.class, client::close);
    }
  }
}
