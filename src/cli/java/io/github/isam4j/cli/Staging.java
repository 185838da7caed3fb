package io.github.isam4j.cli;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The place in which a restore builds its index. An index is valid from its creation, so one that
 * was built in the target and killed would pass for a restored, empty one.
 *
 * <p>The place lies inside the target, which may be a mount point or have its own permissions.
 * While the segments move up, the target lacks some of them. An index notices a missing segment
 * that holds entries, so the target then either opens whole or does not open.
 */
final class Staging implements AutoCloseable {
  private static final String NAME = "unfinished-restore";

  private final FileSystem disk = FileSystem.disk();
  private final boolean targetExisted;
  private final Container target;

  /** Stays with the directory that this restore has made, whatever takes its path. */
  private final Container staged;

  /** The segments that are in the target while others are still missing. */
  private final List<String> moved = new ArrayList<>();

  Staging(Path directory) {
    DirectoryArgument.requireVacant(directory);
    targetExisted = disk.exists(directory);
    target = disk.create(directory);
    try {
      Files.createDirectory(path()); // Of two restores at once, this admits one.
    } catch (IOException e) {
      throw new StorageException(
          "Cannot create " + path() + ". Check the permissions and the free space.", e);
    }
    staged = disk.open(path());
  }

  Path path() {
    return target.path().resolve(NAME);
  }

  /** Moves the index, which must be closed, into the target. It is durable on return. */
  void publish() {
    for (String name : staged.list()) {
      if (!isInPlace()) {
        throw new StorageException(
            target.path()
                + " was moved or replaced during the restore. Nothing that is there now was changed.");
      }
      moveUp(name);
      moved.add(name);
    }
    target.sync();
    moved.clear();
  }

  private boolean isInPlace() {
    return disk.exists(path()) && disk.open(path()).equals(staged);
  }

  private void moveUp(String name) {
    try {
      Files.move(path().resolve(name), target.path().resolve(name));
    } catch (IOException e) {
      throw new StorageException("Cannot move " + name + " into " + target.path() + ".", e);
    }
  }

  /** Leaves the target with a whole index, or as it was. */
  @Override
  public void close() {
    if (!isInPlace()) {
      return;
    }
    moved.forEach(target::delete);
    disk.drop(path());
    if (!targetExisted && target.list().isEmpty()) {
      disk.drop(target.path());
    }
  }
}
