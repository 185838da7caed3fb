package io.github.isam4j.storage;

import static io.github.isam4j.storage.DiskFileSystem.failure;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One open file. No caller's thread uses a {@code FileChannel} of it, because an interrupt closes
 * that for every thread that shares it.
 */
final class DiskSegment implements Segment {
  private final Path path;
  private final RandomAccessFile file;

  /**
   * Syncs without the lock, and as {@code FileChannel.force} does, which on macOS also flushes the
   * drive. Open from the start, so that it is told of every failed write-back. Null for a reader.
   */
  private final @Nullable AsynchronousFileChannel syncChannel;

  /** Guards the file pointer. */
  private final ReentrantLock lock = new ReentrantLock();

  /** Guarded by the lock. Saves a system call on each append. */
  private boolean pointerAtEnd;

  /** Set under the lock, once this handle may keep room. */
  private volatile @Nullable DiskRoom room;

  /** Guarded by the lock. Where the next append goes, if there is room. */
  private long end;

  private DiskSegment(Path path, String mode, @Nullable AsynchronousFileChannel syncChannel)
      throws IOException {
    this.path = path;
    this.file = new RandomAccessFile(path.toFile(), mode);
    this.syncChannel = syncChannel;
  }

  static DiskSegment forReading(Path path) {
    try {
      return new DiskSegment(path, "r", null);
    } catch (IOException e) {
      throw failure("open", path, e);
    }
  }

  static DiskSegment forAppending(Path path) {
    try {
      var syncChannel = AsynchronousFileChannel.open(path, StandardOpenOption.WRITE);
      try {
        return new DiskSegment(path, "rw", syncChannel);
      } catch (IOException e) {
        syncChannel.close();
        throw e;
      }
    } catch (IOException e) {
      throw failure("open", path, e);
    }
  }

  @Override
  public Path path() {
    return path;
  }

  @Override
  public long sizeBytes() {
    lock.lock();
    try {
      return room != null ? end : file.length();
    } catch (IOException e) {
      throw failure("measure", path, e);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void read(long position, byte[] target, int offset, int length) {
    lock.lock();
    try {
      pointerAtEnd = false;
      file.seek(position);
      file.readFully(target, offset, length);
    } catch (IOException e) {
      throw failure("read " + length + " bytes at " + position + " of", path, e);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void append(byte[] source, int offset, int length) {
    lock.lock();
    try {
      DiskRoom kept = room;
      if (kept != null && kept.tryAppend(end, source, offset, length)) {
        end += length;
        pointerAtEnd = false;
      } else {
        write(source, offset, length);
        if (kept != null && kept.isDueAfter(length)) {
          pointerAtEnd = false;
          kept.makeFrom(end);
        }
      }
    } catch (IOException e) {
      throw failure("write to", path, e);
    } finally {
      lock.unlock();
    }
  }

  private void write(byte[] source, int offset, int length) throws IOException {
    if (!pointerAtEnd) {
      file.seek(room != null ? end : file.length());
      pointerAtEnd = true;
    }
    try {
      file.write(source, offset, length);
      end += length;
    } catch (IOException e) {
      // A part may have been written, and must not be overwritten.
      end = file.getFilePointer();
      throw e;
    }
  }

  @Override
  public boolean keepRoomFrom(long position) {
    lock.lock();
    try {
      if (syncChannel == null || room != null) {
        return position == sizeBytes();
      } else if (!StreamEnd.onlyZerosFollow(this, position)) {
        return false;
      }
      end = position;
      pointerAtEnd = false;
      room = new DiskRoom(path, file);
      return true;
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void sync() {
    DiskRoom kept = room;
    if (kept != null) {
      kept.noteSync();
    }
    try {
      if (syncChannel != null) {
        syncChannel.force(false);
      }
    } catch (IOException e) {
      throw failure("sync", path, e);
    }
  }

  @Override
  public Mapping map(long position, int length) {
    try {
      return DiskMapping.forReading(path, position, length);
    } catch (IOException e) {
      throw failure("map", path, e);
    }
  }

  @Override
  public void close() {
    lock.lock();
    try (syncChannel;
        DiskRoom unused = room) {
      file.close();
    } catch (IOException e) {
      throw failure("close", path, e);
    } finally {
      lock.unlock();
    }
  }
}
