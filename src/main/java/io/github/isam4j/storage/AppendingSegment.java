package io.github.isam4j.storage;

import static io.github.isam4j.storage.DiskFileSystem.failure;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.support.Wait;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A handle that reads one file and appends to it. Its descriptor is open from before the first
 * write, so that a sync is told of every failed write-back.
 */
final class AppendingSegment extends DiskSegment {
  private final OpenFile opened;
  private final boolean isNew;

  /** Guards the fields below. A sync does not hold it while it waits for the device. */
  private final ReentrantLock lock = new ReentrantLock();

  /** Where the next append goes. */
  private long end;

  /** Set in a container that is locked, and wherever there is room. */
  private @Nullable AppendGuard guard;

  /** Set once this handle may keep room. */
  private @Nullable PreallocatedTail room;

  AppendingSegment(DiskContainer container, String name, boolean isNew) throws IOException {
    super(container, name, container.directory.open(name, OpenFile::forWriting));
    this.opened = file();
    this.isNew = isNew;
    try {
      this.end = opened.size();
      this.guard =
          container.heldLock() == null ? null : new AppendGuard(container, name, opened, end);
    } catch (IOException e) {
      super.close();
      throw e;
    }
    container.appending.put(name, opened);
  }

  @Override
  public long sizeBytes() {
    Wait.lock(lock, this::describeWait);
    try {
      return room != null ? end : super.sizeBytes();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void append(byte[] source, int offset, int length) {
    Wait.lock(lock, this::describeWait);
    try {
      OpenFile file = file();
      if (guard == null) {
        write(file, source, offset, length);
      } else {
        appendGuarded(file, guard, source, offset, length);
      }
    } catch (IOException e) {
      throw failure("write to", path(), e);
    } finally {
      lock.unlock();
    }
  }

  private void appendGuarded(
      OpenFile file, AppendGuard guard, byte[] source, int offset, int length) throws IOException {
    long start = end;
    guard.requireNoTakeover();
    if (room != null && room.tryAppend(start, guard.lastWord(), source, offset, length)) {
      end += length;
      guard.noteAppend(source, offset, length);
    } else {
      guard.beforeWrite(start, room == null || room.covers(start, length));
      try {
        write(file, source, offset, length);
      } finally {
        guard.noteWrite(source, offset, (int) (end - start));
      }
      if (room != null) {
        room.noteWrite(start, length);
      }
    }
    if (room != null && room.isDue(end)) {
      guard.beforeZeros(end);
      room.extend(end);
    }
    // A second writer that came before this look sees the append, or else the append fails.
    VarHandle.fullFence();
    guard.requireNoTakeover();
  }

  private void write(OpenFile file, byte[] source, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      int count = file.write(end, source, offset + done, length - done);
      done += count;
      end += count;
    }
  }

  @Override
  public boolean keepRoomFrom(long position) {
    Wait.lock(lock, this::describeWait);
    try {
      if (room != null) {
        return position == end;
      } else if (!StreamEnd.onlyZerosFollow(this, position) || mayHaveOtherWriter()) {
        return false;
      }
      var atPosition = new AppendGuard(container, name, opened, position);
      room = new PreallocatedTail(container.directory, name, opened);
      atPosition.startWatching();
      guard = atPosition;
      end = position;
      return true;
    } catch (IOException e) {
      throw failure("open", path(), e);
    } finally {
      lock.unlock();
    }
  }

  /** A copy that was made of hard links shares this file with its original. */
  private boolean mayHaveOtherWriter() throws IOException {
    if (isNew) {
      return false;
    }
    DiskLock held = container.heldLock();
    Path file = container.directory.locate().resolve(name);
    return (held != null && held.followsUnseenOwner())
        || (file.getFileSystem().supportedFileAttributeViews().contains("unix")
            && (Integer) Files.getAttribute(file, "unix:nlink") > 1);
  }

  @Override
  public void sync() {
    try {
      OpenFile file = file();
      showChanges();
      file.sync();
    } catch (IOException e) {
      throw failure("sync", path(), e);
    }
  }

  private void showChanges() throws IOException {
    Wait.lock(lock, this::describeWait);
    try {
      if (guard != null) {
        guard.requireOwnFile(end);
      }
      if (room != null) {
        room.showChanges();
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    Wait.lock(lock, this::describeWait);
    try {
      if (room != null && room.hidesChanges()) {
        showChanges();
      }
    } catch (IOException | StorageException e) {
      LoggerFactory.getLogger(AppendingSegment.class).debug("Leaving {} as it is", path(), e);
    } finally {
      try {
        release();
      } finally {
        lock.unlock();
      }
    }
  }

  private String describeWait() {
    return "another thread's write to " + path();
  }

  private void release() {
    if (room != null) {
      room.close();
    }
    if (guard != null) {
      guard.close();
    }
    room = null;
    guard = null;
    container.appending.remove(name, opened);
    super.close();
  }
}
