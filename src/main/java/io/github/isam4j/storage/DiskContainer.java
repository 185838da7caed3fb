package io.github.isam4j.storage;

import static io.github.isam4j.storage.DiskFileSystem.failure;
import static io.github.isam4j.storage.SegmentNames.requireValid;

import io.github.isam4j.error.StorageException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A directory, with a file for each segment and two for the lock. It stays with the directory that
 * it was opened on. While it is locked, each change first makes sure that the lock is still held.
 */
final class DiskContainer implements Container {
  final DiskDirectory directory;

  /** The files that are open for appending, which a reading handle may share. */
  final Map<String, OpenFile> appending = new ConcurrentHashMap<>();

  private volatile @Nullable DiskLock lastLock;

  DiskContainer(Path path) {
    try {
      this.directory = new DiskDirectory(path);
    } catch (IOException e) {
      throw failure("open", path, e);
    }
  }

  @Override
  public Path path() {
    return directory.path();
  }

  @Override
  public Lock lock() {
    DiskLock lock = call("lock", SegmentNames.LOCK, () -> DiskLock.acquire(directory));
    lastLock = lock;
    return lock;
  }

  /** The lock, if it was taken through this object and has not been closed. */
  @Nullable DiskLock heldLock() {
    DiskLock lock = lastLock;
    return lock != null && lock.isOpen() ? lock : null;
  }

  @Override
  public List<String> list() {
    return files().stream().map(DiskContainer::nameOf).toList();
  }

  private List<Path> files() {
    return call("list", "", directory::list).stream()
        .filter(file -> !SegmentNames.isOfLock(nameOf(file)))
        .toList();
  }

  private static String nameOf(Path file) {
    return String.valueOf(file.getFileName());
  }

  @Override
  public long sizeBytes() {
    return files().stream().mapToLong(DiskContainer::sizeOf).sum();
  }

  @Override
  public long usableBytes() {
    try {
      // Unlike a FileStore, a File reads no list of mounts. It says 0 for both where it cannot
      // tell.
      File place = directory.locate().toFile();
      long usable = place.getUsableSpace();
      return usable > 0 || place.getTotalSpace() > 0 ? usable : Long.MAX_VALUE;
    } catch (IOException | StorageException | UnsupportedOperationException unknown) {
      return Long.MAX_VALUE;
    }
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
    change("create", requireValid(name), () -> despiteSharing(() -> directory.create(name)));
    return call("open", name, () -> new AppendingSegment(this, name, true));
  }

  @Override
  public Segment open(String name) {
    requireValid(name);
    try {
      return new DiskSegment(this, name, directory.open(name, OpenFile::forReading));
    } catch (UnsupportedOperationException noChannels) {
      return call("open", name, () -> ArchivedSegments.unpack(this, name));
    } catch (IOException e) {
      throw failure("open", path().resolve(name), e);
    }
  }

  @Override
  public Segment openForAppend(String name) {
    change("open", requireValid(name), () -> {});
    return call("open", name, () -> new AppendingSegment(this, name, false));
  }

  @Override
  public void rename(String from, String to) {
    requireValid(from);
    change("replace", requireValid(to), () -> despiteSharing(() -> directory.rename(from, to)));
    appending.remove(from);
    appending.remove(to);
  }

  @Override
  public void delete(String name) {
    change("delete", requireValid(name), () -> directory.delete(name));
    appending.remove(name);
  }

  @Override
  public void sync() {
    try {
      directory.sync();
    } catch (IOException e) {
      throw failure("sync", path(), e);
    }
  }

  private interface Change {
    void make() throws IOException;
  }

  private static void despiteSharing(Change change) throws IOException {
    Platform.despiteSharing(
        () -> {
          change.make();
          return true;
        });
  }

  private void change(String action, String name, Change change) {
    call(
        action,
        name,
        () -> {
          DiskLock lock = heldLock();
          if (lock != null) {
            lock.ensureValid();
          } else {
            directory.requireUnmoved();
          }
          change.make();
          return true;
        });
  }

  private <T> T call(String action, String name, Platform.Call<T> call) {
    try {
      return call.run();
    } catch (IOException e) {
      throw failure(action, path().resolve(name), e);
    } catch (UnsupportedOperationException e) {
      throw new StorageException(DiskFileSystem.cannotWriteIn(path()), e);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DiskContainer container
        && path().equals(container.path())
        && directory.identity().equals(container.directory.identity());
  }

  @Override
  public int hashCode() {
    return path().hashCode();
  }

  @Override
  public String toString() {
    return "DiskContainer[path=" + path() + "]";
  }
}
