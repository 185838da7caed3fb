package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The machine's own file system. A container is a directory. */
final class DiskFileSystem implements FileSystem {
  static final DiskFileSystem INSTANCE = new DiskFileSystem();

  private DiskFileSystem() {}

  @Override
  public boolean exists(Path path) {
    return Files.isDirectory(path);
  }

  @Override
  public Container create(Path path) {
    if (path.getFileSystem().isReadOnly()
        || path.getFileSystem().provider().getScheme().equals("jar")) {
      throw new StorageException(cannotWriteIn(path));
    }
    Path directory = path.toAbsolutePath();
    List<Path> changedParents = new ArrayList<>();
    for (Path parent = directory.getParent(); parent != null; parent = parent.getParent()) {
      changedParents.add(parent);
      if (exists(parent)) {
        break;
      }
    }
    try {
      if (!exists(directory)) {
        Files.createDirectories(directory);
      }
    } catch (IOException e) {
      throw failure("create the directory", path, e);
    }
    // A directory that someone prepared for us may lie in one that we cannot open.
    changedParents.stream().filter(Files::isReadable).forEach(DiskFileSystem::syncDirectory);
    return new DiskContainer(path);
  }

  @Override
  public Container open(Path path) {
    if (!exists(path)) {
      throw new StorageException("Expected a directory at " + path + ", found none.");
    }
    return new DiskContainer(path);
  }

  @Override
  public List<Path> list(Path parent) {
    return exists(parent) ? children(parent).stream().filter(this::exists).toList() : List.of();
  }

  @Override
  public void drop(Path path) {
    if (exists(path)) {
      children(path).forEach(DiskFileSystem::delete);
      delete(path);
    }
  }

  private static List<Path> children(Path directory) {
    try {
      return DiskDirectory.list(directory);
    } catch (IOException e) {
      throw failure("list", directory, e);
    }
  }

  private static void delete(Path path) {
    try {
      Files.deleteIfExists(path);
    } catch (IOException e) {
      throw failure("delete", path, e);
    }
  }

  private static void syncDirectory(Path directory) {
    try {
      Platform.syncDirectory(directory);
    } catch (IOException e) {
      throw failure("sync", directory, e);
    }
  }

  static String cannotWriteIn(Path path) {
    return "Cannot write in %s: a '%s' file system cannot lock and sync files. Open the index with withReadOnly(true), or copy it to a disk."
        .formatted(path, path.getFileSystem().provider().getScheme());
  }

  static StorageException failure(String action, Path path, IOException cause) {
    return new StorageException(
        "Cannot %s %s: %s. Check the path, its permissions, the free space and the device."
            .formatted(action, path, reason(cause)),
        cause);
  }

  /** The JDK's commonest exceptions carry only a file name as their message. */
  static String reason(IOException cause) {
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    } else if (cause instanceof NoSuchFileException) {
      return "no such file or directory";
    } else if (cause instanceof FileAlreadyExistsException) {
      return "a file of that name is in the way";
    }
    String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    return reason != null ? reason : cause.toString();
  }
}
