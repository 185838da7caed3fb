package io.github.isam4j.storage;

import static io.github.isam4j.storage.DiskFileSystem.failure;

import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A handle that reads one file. Once all that it has is mapped, it needs no descriptor. */
sealed class DiskSegment implements Segment permits AppendingSegment {
  final DiskContainer container;
  final String name;
  private final Path path;
  private final Object identity;
  private final boolean hasName;

  /** Null after {@link #releaseDescriptor}, and once closed. Written under this object's lock. */
  private volatile @Nullable OpenFile file;

  /** Guarded by this. */
  private boolean closed;

  private boolean leavesMappingsToCollector;

  DiskSegment(DiskContainer container, String name, OpenFile file) {
    this(container, name, file, true);
  }

  private DiskSegment(DiskContainer container, String name, OpenFile file, boolean hasName) {
    this.container = container;
    this.name = name;
    this.path = container.path().resolve(name);
    this.identity = file.identity;
    this.hasName = hasName;
    this.file = file;
  }

  /** For a file that no path leads to, and that therefore cannot be mapped. */
  static DiskSegment withoutName(DiskContainer container, String name, OpenFile file) {
    return new DiskSegment(container, name, file, false);
  }

  /**
   * Closes the file until it is next used, which only a segment that grows is. No other thread may
   * be using this handle.
   */
  synchronized void releaseDescriptor() {
    OpenFile open = file;
    file = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (IOException e) {
      throw failure("close", path, e);
    }
  }

  /**
   * Has this handle map also in a runtime that cannot unmap on request. The space of a deleted file
   * then comes back only when the collector runs. No other thread may be using this handle.
   */
  void mapEvenIfOnlyCollected() {
    leavesMappingsToCollector = true;
  }

  final OpenFile file() throws IOException {
    OpenFile open = file;
    return open != null ? open : reopen();
  }

  private synchronized OpenFile reopen() throws IOException {
    OpenFile open = file;
    if (closed) {
      throw new ClosedChannelException();
    } else if (open != null) {
      return open;
    }
    open = container.appending.get(name);
    if (!(open instanceof PosixFile) || !open.tryShare()) {
      open = container.directory.open(name, OpenFile::forReading);
      if (!open.identity.equals(identity)) {
        open.close();
        throw replaced(path);
      }
    }
    file = open;
    return open;
  }

  static IOException replaced(Path file) {
    return new FileSystemException(file.toString(), null, "another file has taken its place");
  }

  @Override
  public final Path path() {
    return path;
  }

  @Override
  public long sizeBytes() {
    try {
      return file().size();
    } catch (IOException e) {
      throw failure("measure", path, e);
    }
  }

  @Override
  public final void read(long position, byte[] target, int offset, int length) {
    try {
      file().readFully(position, target, offset, length);
    } catch (IOException e) {
      throw failure("read " + length + " bytes at " + position + " of", path, e);
    }
  }

  @Override
  public void append(byte[] source, int offset, int length) {
    throw new StorageException("Cannot write to " + path + ": it was opened for reading.");
  }

  @Override
  public void sync() {}

  @Override
  public final @Nullable Mapping map(long position, int length) {
    try {
      return hasName && (leavesMappingsToCollector || DiskMapping.canUnmap())
          ? DiskMapping.tryMap(container.directory, name, file(), false, position, length)
          : null;
    } catch (IOException e) {
      throw failure("map", path, e);
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      releaseDescriptor();
    }
  }
}
