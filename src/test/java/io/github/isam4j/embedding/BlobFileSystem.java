package io.github.isam4j.embedding;

import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * An embedder's own storage, to copy from: a host engine that keeps immutable blobs, one for each
 * append. Maps stand in for the host's tables, so there is nothing to sync.
 */
public final class BlobFileSystem implements FileSystem {
  private final Map<Path, BlobContainer> containers = new ConcurrentSkipListMap<>();

  @Override
  public boolean exists(Path path) {
    return containers.containsKey(path);
  }

  @Override
  public Container create(Path path) {
    return containers.computeIfAbsent(path, BlobContainer::new);
  }

  @Override
  public Container open(Path path) {
    return found(containers.get(path), path);
  }

  @Override
  public List<Path> list(Path parent) {
    return containers.keySet().stream().filter(path -> parent.equals(path.getParent())).toList();
  }

  @Override
  public void drop(Path path) {
    containers.remove(path);
  }

  private static <T> T found(T thing, Path path) {
    if (thing == null) {
      throw new StorageException("There is no " + path);
    }
    return thing;
  }

  private static final class BlobContainer implements Container {
    private final Path path;
    private final AtomicBoolean locked = new AtomicBoolean();

    /** Each segment's blobs, by the position at which they start. Guarded by this. */
    private final Map<String, NavigableMap<Long, byte[]>> segments = new TreeMap<>();

    BlobContainer(Path path) {
      this.path = path;
    }

    @Override
    public Path path() {
      return path;
    }

    @Override
    public Lock lock() {
      if (locked.getAndSet(true)) {
        throw new IndexLockedException(path + " is open for writing");
      }
      var released = new AtomicBoolean();
      return () -> {
        if (!released.getAndSet(true)) {
          locked.set(false);
        }
      };
    }

    @Override
    public synchronized List<String> list() {
      return List.copyOf(segments.keySet());
    }

    @Override
    public synchronized long sizeBytes() {
      return list().stream().mapToLong(name -> open(name).sizeBytes()).sum();
    }

    @Override
    public synchronized Segment create(String name) {
      if (segments.putIfAbsent(name, new ConcurrentSkipListMap<>()) != null) {
        throw new StorageException(path.resolve(name) + " exists already");
      }
      return open(name);
    }

    @Override
    public synchronized Segment open(String name) {
      return new BlobSegment(path.resolve(name), found(segments.get(name), path.resolve(name)));
    }

    @Override
    public Segment openForAppend(String name) {
      return open(name);
    }

    @Override
    public synchronized void rename(String from, String to) {
      segments.put(to, found(segments.remove(from), path.resolve(from)));
    }

    @Override
    public synchronized void delete(String name) {
      segments.remove(name); // Open handles keep their blobs.
    }

    @Override
    public void sync() {}
  }
}
