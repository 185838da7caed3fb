package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.WRITER;
import static io.github.isam4j.operators.Directories.keysIn;
import static io.github.isam4j.operators.Directories.range;
import static io.github.isam4j.operators.OtherProcess.DONE;
import static io.github.isam4j.operators.OtherProcess.LOCKED;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.simulation.ObservedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.simulation.Step.Kind;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Does what an operator might at each step of a writer's life, and looks at what is left. */
@EnabledOnOs(OS.LINUX)
class ActsAtEachStepTest {
  private static final long NEWCOMER = 1_000_000;
  private static final long SECOND_WRITER = 2_000_000;
  private static final long COUNT = 20;

  private static Path root;
  private static OtherProcess other;

  enum Act {
    REPLACE_DIRECTORY,
    REPLACE_PARENT,
    REPOINT_LINK,
    DELETE_AND_RECREATE,
    EMPTY_AND_RESTORE,
    RESTORE_OVER,
    READ_LOCK,
    DELETE_LOCK,
    DELETE_ALL_LOCK_FILES,
    COPY_BY_SIZE_AND_TIME
  }

  /** In memory, where thousands of syncs cost nothing. */
  @BeforeAll
  static void prepare() throws IOException {
    Path memory = Path.of("/dev/shm");
    root =
        Files.isWritable(memory)
            ? Files.createTempDirectory(memory, "isam4j")
            : Files.createTempDirectory("isam4j");
    Directories.createLoaded(root.resolve("first"), 0, COUNT);
    Directories.createLoaded(root.resolve("newcomer"), NEWCOMER, NEWCOMER + COUNT);
    other = new OtherProcess();
  }

  @AfterAll
  static void cleanUp() throws IOException {
    other.close();
    Directories.deleteTree(root);
  }

  @ParameterizedTest
  @EnumSource
  void nothingIsHarmedOrSilentlyLost(Act act) throws IOException {
    List<Step> steps = new ArrayList<>();
    try (var undisturbed = new Run(act)) {
      undisturbed.live(steps::add);
    }
    int count = 0;
    for (int i = 0; i < steps.size(); i++) {
      if (isWorthTrying(act, steps, i)) {
        count++;
        try (var run = new Run(act)) {
          run.actAt(i);
        } catch (IOException | RuntimeException | AssertionError e) {
          throw new AssertionError(act + " before " + steps.get(i), e);
        }
      }
    }
    assertTrue(count > 50, "steps: " + count);
    System.out.println(act + ": " + count + " steps");
  }

  private static boolean isWorthTrying(Act act, List<Step> steps, int i) {
    Step step = steps.get(i);
    if (steps.subList(0, i).stream().noneMatch(earlier -> earlier.kind().writes())) {
      // The open has not yet decided which index it opens.
      return false;
    } else if (step.kind() == Kind.APPEND && i % 64 != 0) {
      return steps.get(i - 1).kind() != Kind.APPEND || steps.get(i + 1).kind() != Kind.APPEND;
    }
    // No system makes the last look at the manifest and the change that follows it one step.
    return act != Act.RESTORE_OVER || (step.kind() != Kind.RENAME && step.kind() != Kind.DELETE);
  }

  private static final class Run implements AutoCloseable {
    private final Act act;
    private final Path scene = root.resolve("scene");
    private final Path place = scene.resolve("parent/index");
    private final Path link = scene.resolve("current");
    private final Directories.Mirror mirror;

    // The keys of the writes that have returned, and of those that a sync or a close has covered.
    private final Set<Long> written = range(0, COUNT);
    private final Set<Long> synced = range(0, COUNT);

    /** Where the writer's own directory is, or null if the act has destroyed it. */
    private Path home = place;

    private Path newcomer;
    private int writtenBeforeAct = -1;
    private boolean secondGotIn;
    private IsamException failure;

    Run(Act act) throws IOException {
      this.act = act;
      Directories.copy(root.resolve("first"), place);
      Files.createSymbolicLink(link, place);
      mirror = new Directories.Mirror(place, scene.resolve("mirror"), TimeUnit.NANOSECONDS);
    }

    void live(Consumer<Step> observer) {
      FileSystem disk = ObservedFileSystem.over(FileSystem.disk(), observer);
      Path path = act == Act.REPOINT_LINK ? link : place;
      try (var index = Directories.open(path, WRITER.withFileSystem(disk))) {
        put(index, 2);
        index.sync();
        synced.addAll(written);
        index.reorganize();
        put(index, 330); // Enough for room.
      } catch (IsamException e) {
        failure = e;
        return;
      }
      synced.addAll(written);
    }

    private void put(IsamIndex<Long, Long> index, int count) {
      for (int i = 0; i < count; i++) {
        long key = written.size();
        index.put(key, key);
        written.add(key);
      }
    }

    void actAt(long number) throws IOException {
      live(
          step -> {
            if (step.number() == number) {
              writtenBeforeAct = written.size();
              act();
            }
          });
      assertTrue(writtenBeforeAct >= 0, "the step came");
      if (newcomer != null) {
        assertEquals(range(NEWCOMER, NEWCOMER + COUNT), keysIn(newcomer));
      }
      if (home == null) {
        assertTrue(failure != null || written.size() == writtenBeforeAct, "the loss is reported");
      } else {
        checkOwnDirectory();
      }
    }

    private void checkOwnDirectory() throws IOException {
      if (secondGotIn) {
        assertEquals(DONE, other.ask("put", SECOND_WRITER + 1, SECOND_WRITER + COUNT));
        assertEquals(DONE, other.ask("close"));
        secondGotIn = false;
        synced.addAll(range(SECOND_WRITER, SECOND_WRITER + COUNT));
      } else if (act != Act.DELETE_ALL_LOCK_FILES) {
        assertNull(failure, "the writer goes on");
      }
      Set<Long> missing = new TreeSet<>(synced);
      missing.removeAll(keysIn(home));
      assertEquals(Set.of(), missing);
      if (act == Act.COPY_BY_SIZE_AND_TIME) {
        mirror.update();
        assertEquals(written, keysIn(mirror.copy));
      }
    }

    private void act() {
      try {
        switch (act) {
          case REPLACE_DIRECTORY -> home = Files.move(place, place.resolveSibling("old"));
          case REPLACE_PARENT ->
              home = Files.move(place.getParent(), scene.resolve("old")).resolve("index");
          case REPOINT_LINK -> {
            Files.delete(link);
            Files.createSymbolicLink(link, Files.createDirectory(scene.resolve("new")));
          }
          case DELETE_AND_RECREATE -> Directories.deleteTree(place);
          case EMPTY_AND_RESTORE -> Directories.empty(place);
          case RESTORE_OVER -> {}
          case READ_LOCK -> Files.readAllBytes(place.resolve("lock"));
          case DELETE_LOCK -> Files.delete(place.resolve("lock"));
          case DELETE_ALL_LOCK_FILES -> Directories.deleteAllLockFiles(place);
          case COPY_BY_SIZE_AND_TIME -> mirror.update();
        }
        followUp();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void followUp() throws IOException {
      switch (act) {
        case REPLACE_DIRECTORY, REPLACE_PARENT -> restoreTo(place);
        case REPOINT_LINK -> restoreTo(scene.resolve("new"));
        case DELETE_AND_RECREATE, EMPTY_AND_RESTORE, RESTORE_OVER -> {
          home = null;
          restoreTo(place);
        }
        case READ_LOCK, DELETE_LOCK, DELETE_ALL_LOCK_FILES -> trySecondWriter();
        // Older kernels give files the time of the last clock tick.
        case COPY_BY_SIZE_AND_TIME -> LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(11));
      }
    }

    private void restoreTo(Path directory) throws IOException {
      newcomer = Files.createDirectories(directory);
      Directories.copyInPlace(root.resolve("newcomer"), directory);
      // No operator is as quick as these few calls in memory.
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }

    private void trySecondWriter() throws IOException {
      String answer = other.ask("openSynced", place);
      secondGotIn = !answer.equals(LOCKED);
      if (secondGotIn) {
        assertEquals(DONE, answer);
        assertEquals(DONE, other.ask("put", SECOND_WRITER, SECOND_WRITER + 1));
      }
      assertFalse(secondGotIn && act != Act.DELETE_ALL_LOCK_FILES, "the second writer got in");
    }

    @Override
    public void close() throws IOException {
      if (secondGotIn) {
        other.ask("close");
      }
      Directories.deleteTree(scene);
    }
  }
}
