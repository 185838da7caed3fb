package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Has a writer do its work between any two steps of somebody else's open. */
class OpenBesideWriterTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void readerSeesAWholeCommitWhateverTheWriterDoesMeanwhile(boolean room) {
    List<Consumer<Client>> deeds =
        List.of(
            Client::put,
            // The put vouches for a commit that the reader may have just found missing.
            client -> {
              client.putAndSync();
              client.put();
            },
            Client::reorganize,
            client -> {
              client.reorganizeBesideWrites();
              client.put();
            },
            Client::close,
            client -> {
              client.largeTransaction();
              client.close();
            });
    for (Consumer<Client> deed : deeds) {
      for (int step = 0; openReader(step, Client::largeTransaction, deed, room); step++) {}
    }
  }

  /** The log goes on after a load, in the segment that the reader's manifest names. */
  @Test
  void readerNeverSeesTheCommitsAfterALoadWithoutTheLoad() {
    Consumer<Client> deed =
        client -> {
          client.load();
          client.put();
        };
    for (int step = 0; openReader(step, Client::transaction, deed, false); step++) {}
  }

  private static boolean openReader(
      int step, Consumer<Client> before, Consumer<Client> deed, boolean room) {
    var disk = new SimulatedFileSystem().keepingRoom(room);
    Client writer = Workload.everyday().newClient(disk, 1);
    writer.open();
    before.accept(writer);
    writer.close();
    writer.open();
    writer.transaction();
    List<Object> commits = new ArrayList<>();
    Runnable work =
        () -> {
          commits.add(writer.promises.current());
          disk.beforeEachStep(next -> commits.add(writer.promises.current()));
          deed.accept(writer);
        };
    AtomicBoolean done = interpose(disk, step, work);
    try (var reader = open(disk, true)) {
      disk.stopFaults();
      var found = Client.contentsOf(reader);
      assertTrue(commits.contains(found) || found.equals(writer.promises.current()));
    }
    return done.get();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void indexThatIsBeingCreatedIsNotTakenForDamaged(boolean readOnly) {
    for (int step = 0; openDuringCreation(step, readOnly); step++) {}
  }

  /** What a killed creation has left stands for one that is under way. */
  private static boolean openDuringCreation(int step, boolean readOnly) {
    var first = new SimulatedFileSystem();
    List<SimulatedFileSystem> unfinished = new ArrayList<>();
    first.beforeEachStep(
        next -> {
          if (next.kind() == Step.Kind.RENAME) {
            unfinished.add(first.afterKill());
          }
        });
    open(first, false).close();
    SimulatedFileSystem disk = unfinished.get(0);
    Client creator = Workload.everyday().newClient(disk, 1);
    AtomicBoolean done =
        interpose(
            disk,
            step,
            () -> {
              if (disk.leaks().stream().noneMatch(resource -> resource.contains("lock"))) {
                creator.open();
                creator.put();
                if (step % 2 == 0) {
                  creator.reorganize();
                }
              }
            });
    try (var index = open(disk, readOnly)) {
      disk.stopFaults();
      assertEquals(creator.promises.current(), Client.contentsOf(index));
    } catch (IndexLockedException e) {
      assertTrue(creator.isOpen());
    } catch (IncompatibleIndexException e) {
      assertTrue(readOnly && e.getMessage().contains("found none"), e::toString);
    }
    return done.get();
  }

  private static AtomicBoolean interpose(SimulatedFileSystem disk, int step, Runnable work) {
    var done = new AtomicBoolean();
    long number = disk.stepCount() + step;
    disk.beforeEachStep(
        next -> {
          if (next.number() == number) {
            done.set(true);
            work.run();
          }
        });
    return done;
  }

  private static IsamIndex<Integer, byte[]> open(SimulatedFileSystem disk, boolean readOnly) {
    IsamOptions options = Workload.OPTIONS.withFileSystem(disk).withReadOnly(readOnly);
    return IsamIndex.open(Client.PATH, Codec.INT, Codec.BYTES, options);
  }
}
