package io.github.isam4j.simulation;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Step.Kind;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A file system on the heap that keeps no promise beyond those of {@link FileSystem}. It knows what
 * was synced, so it can say at any moment what a crash might leave. It goes on unharmed itself, so
 * one run of a workload yields the crashes at all of its steps. Safe for any number of threads.
 */
public final class SimulatedFileSystem implements FileSystem {
  private final boolean windowsRules;
  private final AtomicLong stepCount = new AtomicLong();
  private volatile Function<Step, Fault> faults = step -> Fault.NONE;

  // Guarded by this, as is all that the directories hold.
  private final Map<Path, SimulatedDirectory> directories = new TreeMap<>();
  private final List<Resource> inUse = new ArrayList<>();
  private long freeBytes = Long.MAX_VALUE / 2;
  private boolean keepsRoom;

  /** Makes an empty one, in which a segment in use can be deleted, as on POSIX. */
  public SimulatedFileSystem() {
    this(false);
  }

  private SimulatedFileSystem(boolean windowsRules) {
    this.windowsRules = windowsRules;
  }

  /** Makes an empty one that refuses to delete, rename or replace what is open or mapped. */
  public static SimulatedFileSystem withWindowsRules() {
    return new SimulatedFileSystem(true);
  }

  /** Sets whether segments keep room when asked to, here and after a crash. Returns this. */
  public synchronized SimulatedFileSystem keepingRoom(boolean room) {
    keepsRoom = room;
    return this;
  }

  synchronized boolean keepsRoom() {
    return keepsRoom;
  }

  /**
   * Has a function decide each step from now on, in place of any earlier one. It runs in the thread
   * that takes the step, with no lock of the file system held, so it may wait.
   */
  public void injectFaults(Function<Step, Fault> decide) {
    faults = decide;
  }

  /** The function that decides the steps now. */
  public Function<Step, Fault> faults() {
    return faults;
  }

  /** Like {@link #injectFaults}, for an observer that lets all steps work. */
  public void beforeEachStep(Consumer<Step> observer) {
    injectFaults(
        step -> {
          observer.accept(step);
          return Fault.NONE;
        });
  }

  /** Lets all steps work from now on, unobserved. */
  public void stopFaults() {
    injectFaults(step -> Fault.NONE);
  }

  public long stepCount() {
    return stepCount.get();
  }

  /** Leaves room for so many more bytes. A delete gives room back. */
  public synchronized void setFreeBytes(long bytes) {
    freeBytes = Math.min(bytes, Long.MAX_VALUE / 2);
  }

  /** Has the cache forget the bytes that failed syncs gave up. They read as zeros from now on. */
  public synchronized void evictAbandonedBytes() {
    for (SimulatedDirectory directory : directories.values()) {
      directory.files.values().forEach(SimulatedFile::evictAbandoned);
    }
  }

  /** The handles, mappings and locks that have not been closed. */
  public synchronized List<String> leaks() {
    return inUse.stream().map(Resource::toString).toList();
  }

  /** Returns one of the states that a power loss at this moment might leave. */
  public SimulatedFileSystem afterPowerLoss(Random random) {
    return copy(directory -> directory.afterPowerLoss(random));
  }

  /** Returns what killing the process now would leave: all is there, and still as unsynced. */
  public SimulatedFileSystem afterKill() {
    return copy(SimulatedDirectory::afterKill);
  }

  private synchronized SimulatedFileSystem copy(UnaryOperator<SimulatedDirectory> survivor) {
    var copy = new SimulatedFileSystem(windowsRules).keepingRoom(keepsRoom);
    directories.forEach((path, directory) -> copy.directories.put(path, survivor.apply(directory)));
    return copy;
  }

  @Override
  public synchronized boolean exists(Path path) {
    SimulatedDirectory directory = directories.get(keyOf(path));
    return directory != null && !directory.dropped;
  }

  @Override
  public Container create(Path path) {
    run(
        Kind.CREATE_CONTAINER,
        path,
        () ->
            directories.computeIfAbsent(keyOf(path), key -> new SimulatedDirectory()).dropped =
                false);
    return open(path);
  }

  @Override
  public synchronized Container open(Path path) {
    if (!exists(path)) {
      throw new StorageException("Expected a container at " + path + ", found none.");
    }
    return new SimulatedContainer(this, path, directories.get(keyOf(path)));
  }

  @Override
  public List<Path> list(Path parent) {
    return call(
        Kind.LIST,
        parent,
        () ->
            directories.keySet().stream()
                .filter(key -> keyOf(parent).equals(key.getParent()) && exists(key))
                .map(key -> parent.resolve(key.getFileName()))
                .toList());
  }

  @Override
  public void drop(Path path) {
    if (exists(path)) {
      Container container = open(path);
      container.list().forEach(container::delete);
      run(Kind.DROP_CONTAINER, path, () -> directories.get(keyOf(path)).dropped = true);
    }
  }

  private static Path keyOf(Path path) {
    return path.toAbsolutePath().normalize();
  }

  Fault decide(Kind kind, Path path) {
    return faults.apply(new Step(stepCount.getAndIncrement(), kind, path));
  }

  /** Takes a step that changes something, under the lock. */
  void run(Kind kind, Path path, Runnable effect) {
    apply(decide(kind, path), kind, path, effect);
  }

  synchronized void apply(Fault fault, Kind kind, Path path, Runnable effect) {
    if (fault != Fault.FAIL && !(fault == Fault.SKIP_SYNC && kind.isSync())) {
      effect.run();
    }
    if (fault == Fault.FAIL || fault == Fault.FAIL_AFTERWARDS) {
      throw failure(kind, path, "simulated I/O error");
    }
  }

  /** Takes a step that only has a result, under the lock. */
  <T> T call(Kind kind, Path path, Supplier<T> result) {
    Fault fault = decide(kind, path);
    synchronized (this) {
      apply(fault, kind, path, () -> {});
      return result.get();
    }
  }

  /** Takes room for as many of these bytes as fit, and returns how many do. */
  synchronized int allocate(int bytes) {
    int granted = (int) Math.min(bytes, freeBytes);
    freeBytes -= granted;
    return granted;
  }

  /** Prepares for a file to lose its name. */
  synchronized void unlink(Kind kind, Path path, SimulatedFile file) {
    requireUnused(kind, path, file);
    freeBytes += file.size();
  }

  synchronized void requireUnused(Kind kind, Path path, SimulatedFile file) {
    if (windowsRules && file.userCount > 0) {
      throw failure(kind, path, "it is open or mapped");
    }
  }

  /** Notes something that must be closed, such as "a handle". */
  synchronized Resource acquire(String kind, Path path) {
    var resource = new Resource(kind, path);
    inUse.add(resource);
    return resource;
  }

  /** A handle, a mapping or a lock. */
  final class Resource {
    private final String kind;
    private final Path path;

    private Resource(String kind, Path path) {
      this.kind = kind;
      this.path = path;
    }

    void release() {
      synchronized (SimulatedFileSystem.this) {
        inUse.remove(inUse.lastIndexOf(this));
      }
    }

    @Override
    public String toString() {
      return kind + " of " + path;
    }
  }

  static StorageException failure(Kind kind, Path path, String reason) {
    return new StorageException("Cannot " + kind + " " + path + ": " + reason + ".");
  }
}
