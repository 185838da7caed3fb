package io.github.isam4j.storage;

import static io.github.isam4j.storage.DiskFileSystem.failure;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A directory, with a file for each segment and one for the lock. */
record DiskContainer(Path path) implements Container {
  private static final int RENAME_ATTEMPTS = DiskFileSystem.WINDOWS ? 100 : 1;

  @Override
  public Lock lock() {
    return DiskLock.acquire(path.resolve(SegmentNames.LOCK));
  }

  @Override
  public List<String> list() {
    return DiskFileSystem.children(path).stream()
        .map(file -> file.getFileName().toString())
        .filter(name -> !name.equals(SegmentNames.LOCK))
        .toList();
  }

  @Override
  public long sizeBytes() {
    return list().stream().map(path::resolve).mapToLong(DiskContainer::sizeOf).sum();
  }

  private static long sizeOf(Path file) {
    try {
      return Files.size(file);
    } catch (NoSuchFileException deletedSinceTheListing) {
      return 0;
    } catch (IOException e) {
      throw failure("measure", file, e);
    }
  }

  @Override
  public Segment create(String name) {
    try {
      Files.createFile(fileOf(name));
    } catch (IOException e) {
      throw failure("create", fileOf(name), e);
    }
    return openForAppend(name);
  }

  @Override
  public Segment open(String name) {
    return DiskSegment.forReading(fileOf(name));
  }

  @Override
  public Segment openForAppend(String name) {
    return DiskSegment.forAppending(fileOf(name));
  }

  @Override
  public void rename(String from, String to) {
    for (int attempt = 1; ; attempt++) {
      try {
        Files.move(fileOf(from), fileOf(to), StandardCopyOption.ATOMIC_MOVE);
        return;
      } catch (IOException e) {
        // Windows refuses for as long as a reader in another process has the target open.
        if (!(e instanceof AccessDeniedException) || attempt == RENAME_ATTEMPTS) {
          throw failure("replace", fileOf(to), e);
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
      }
    }
  }

  @Override
  public void delete(String name) {
    DiskFileSystem.delete(fileOf(name));
  }

  @Override
  public void sync() {
    DiskFileSystem.syncDirectory(path);
  }

  private Path fileOf(String name) {
    return path.resolve(SegmentNames.requireValid(name));
  }
}
