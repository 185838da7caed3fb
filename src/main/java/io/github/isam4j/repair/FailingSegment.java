package io.github.isam4j.repair;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Segment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A segment on a device that may be failing, read page by page. A missing segment is empty, and a
 * page that cannot be read is zeros, which no checksum accepts. For one thread.
 */
final class FailingSegment implements Segment {
  private static final int ATTEMPTS = 3;

  private final Path path;
  private final @Nullable Segment found;
  private final Set<Long> unreadable = new HashSet<>();
  private long furthestRead = -1;

  FailingSegment(Path path, @Nullable Segment found) {
    this.path = path;
    this.found = found;
  }

  @Override
  public Path path() {
    return path;
  }

  @Override
  public long sizeBytes() {
    return found == null ? 0 : found.sizeBytes();
  }

  /** Throws for a page that it has read before, since the caller may have come to trust that. */
  @Override
  public void read(long position, byte[] target, int offset, int length) {
    for (int attempt = 1; found != null && !unreadable.contains(position); attempt++) {
      try {
        found.read(position, target, offset, length);
        furthestRead = Math.max(furthestRead, position);
        return;
      } catch (StorageException e) {
        if (attempt == ATTEMPTS && position <= furthestRead) {
          throw e;
        } else if (attempt == ATTEMPTS) {
          unreadable.add(position);
        }
      }
    }
    Arrays.fill(target, offset, offset + length, (byte) 0);
  }

  @Override
  public void append(byte[] source, int offset, int length) {
    throw new StorageException("Cannot write to " + path + ": it was opened for reading.");
  }

  @Override
  public void sync() {}

  @Override
  public void close() {
    if (found != null) {
      found.close();
    }
  }
}
