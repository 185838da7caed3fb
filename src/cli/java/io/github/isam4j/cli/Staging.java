package io.github.isam4j.cli;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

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
  private final Container target;

  /** The target, if this restore has created it. */
  private final @Nullable OwnPath newTarget;

  /** The names that the index has given its segments. Only these are moved or deleted. */
  private final Set<String> segments = ConcurrentHashMap.newKeySet();

  /** Stays with the directory that this restore has made, whatever takes its path. */
  private final Container staged;

  /** The segments that are in the target while others are still missing. */
  private final List<String> moved = new ArrayList<>();

  Staging(Path directory) {
    DirectoryArgument.requireVacant(directory);
    boolean targetExisted = disk.exists(directory);
    target = disk.create(directory);
    try {
      newTarget = targetExisted ? null : OwnPath.of(directory);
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

  /** The disk, as the index must use it, so that its segments can be told from other files. */
  FileSystem fileSystem() {
    return recording(FileSystem.class, disk);
  }

  private <T> T recording(Class<T> type, T real) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          try {
            Object result = method.invoke(real, arguments);
            if (type == Container.class && Set.of("create", "rename").contains(method.getName())) {
              segments.add((String) arguments[arguments.length - 1]);
            }
            return result instanceof Container opened ? recording(Container.class, opened) : result;
          } catch (InvocationTargetException e) {
            throw Objects.requireNonNull(e.getCause());
          }
        };
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  /** Moves the index, which must be closed, into the target. It is durable on return. */
  void publish() {
    for (String name : ownSegments()) {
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

  private List<String> ownSegments() {
    return staged.list().stream().filter(segments::contains).toList();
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

  /** Leaves the target with a whole index, or as it was. What others have put there stays. */
  @Override
  public void close() {
    if (!isInPlace()) {
      return;
    }
    moved.forEach(target::delete);
    ownSegments().forEach(staged::delete);
    if (staged.list().isEmpty()) {
      disk.drop(path());
    }
    if (newTarget != null) {
      newTarget.deleteIfPossible();
    }
  }
}
