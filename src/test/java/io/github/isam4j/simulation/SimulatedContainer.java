package io.github.isam4j.simulation;

import static io.github.isam4j.simulation.SimulatedFileSystem.failure;

import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.simulation.SimulatedFileSystem.Resource;
import io.github.isam4j.simulation.Step.Kind;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.Segment;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Turns each call on a container into a step. */
record SimulatedContainer(SimulatedFileSystem disk, Path path, SimulatedDirectory directory)
    implements Container {
  @Override
  public Lock lock() {
    return disk.call(Kind.LOCK, path, this::takeLock);
  }

  private Lock takeLock() {
    if (directory.locked) {
      throw new IndexLockedException("Expected " + path + " to be free, but it is locked.");
    }
    directory.locked = true;
    Resource lock = disk.acquire("the lock", path);
    var released = new AtomicBoolean();
    return () -> {
      synchronized (disk) {
        if (!released.getAndSet(true)) {
          directory.locked = false;
          lock.release();
        }
      }
    };
  }

  @Override
  public List<String> list() {
    return disk.call(Kind.LIST, path, () -> List.copyOf(directory.files.keySet()));
  }

  @Override
  public long sizeBytes() {
    return disk.call(Kind.MEASURE, path, directory::sizeBytes);
  }

  @Override
  public Segment create(String name) {
    disk.run(
        Kind.CREATE,
        path.resolve(name),
        () -> {
          if (directory.files.containsKey(name)) {
            throw failure(Kind.CREATE, path.resolve(name), "it exists");
          }
          directory.change(null, name, new SimulatedFile());
        });
    return openForAppend(name);
  }

  @Override
  public Segment open(String name) {
    return open(name, false);
  }

  @Override
  public Segment openForAppend(String name) {
    return open(name, true);
  }

  private Segment open(String name, boolean appends) {
    Path file = path.resolve(name);
    return disk.call(
        Kind.OPEN, file, () -> new SimulatedSegment(disk, file, find(Kind.OPEN, name), appends));
  }

  @Override
  public void rename(String from, String to) {
    disk.run(
        Kind.RENAME,
        path.resolve(to),
        () -> {
          SimulatedFile file = find(Kind.RENAME, from);
          disk.requireUnused(Kind.RENAME, path.resolve(from), file);
          SimulatedFile replaced = directory.files.get(to);
          if (replaced != null) {
            disk.unlink(Kind.RENAME, path.resolve(to), replaced);
          }
          directory.change(from, to, file);
        });
  }

  @Override
  public void delete(String name) {
    disk.run(
        Kind.DELETE,
        path.resolve(name),
        () -> {
          SimulatedFile file = directory.files.get(name);
          if (file != null) {
            disk.unlink(Kind.DELETE, path.resolve(name), file);
            directory.change(name, null, file);
          }
        });
  }

  @Override
  public void sync() {
    disk.run(Kind.SYNC_CONTAINER, path, directory::sync);
  }

  private SimulatedFile find(Kind kind, String name) {
    SimulatedFile file = directory.files.get(name);
    if (file == null) {
      throw failure(kind, path.resolve(name), "no such segment");
    }
    return file;
  }
}
