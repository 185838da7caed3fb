package io.github.isam4j.storage;

import static io.github.isam4j.storage.SegmentNames.requireValid;

import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A container on the heap. */
final class MemoryContainer implements Container {
  private final Path path;
  private final AtomicReference<@Nullable Object> lockHolder = new AtomicReference<>();

  /** Guarded by this. */
  private final Map<String, MemorySegment.Content> segments = new TreeMap<>();

  MemoryContainer(Path path) {
    this.path = path;
  }

  @Override
  public Path path() {
    return path;
  }

  @Override
  public Lock lock() {
    Object holder = new Object();
    if (!lockHolder.compareAndSet(null, holder)) {
      throw new IndexLockedException(
          "Expected %s to be free, but it is open for writing. Close it, or open it read-only."
              .formatted(path));
    }
    return () -> lockHolder.compareAndSet(holder, null);
  }

  @Override
  public synchronized List<String> list() {
    return segments.keySet().stream().toList();
  }

  @Override
  public synchronized long sizeBytes() {
    return segments.values().stream().mapToLong(MemorySegment.Content::sizeBytes).sum();
  }

  @Override
  public synchronized Segment create(String name) {
    if (segments.putIfAbsent(requireValid(name), new MemorySegment.Content()) != null) {
      throw new StorageException("Cannot create " + path.resolve(name) + ": it exists.");
    }
    return openForAppend(name);
  }

  @Override
  public synchronized Segment open(String name) {
    return new MemorySegment(path.resolve(name), find(name), false);
  }

  @Override
  public synchronized Segment openForAppend(String name) {
    return new MemorySegment(path.resolve(name), find(name), true);
  }

  @Override
  public synchronized void rename(String from, String to) {
    requireValid(to);
    MemorySegment.Content content = find(from);
    segments.remove(from);
    segments.put(to, content);
  }

  @Override
  public synchronized void delete(String name) {
    segments.remove(requireValid(name));
  }

  @Override
  public void sync() {}

  private MemorySegment.Content find(String name) {
    MemorySegment.Content content = segments.get(requireValid(name));
    if (content == null) {
      throw new StorageException("Cannot open " + path.resolve(name) + ": no such segment.");
    }
    return content;
  }
}
