package io.github.isam4j.storage;

import static io.github.isam4j.storage.SegmentNames.LOCK;
import static io.github.isam4j.storage.SegmentNames.OWNER;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.support.Wait;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The right to write in a directory. The operating system's lock on the {@link LockFile} is not
 * enough, since anyone may delete that file, and POSIX drops the lock when any code in the process
 * reads it. So the holder also leaves an {@link OwnerRecord} beside it.
 *
 * <p>A second writer is refused if it can see that the record's owner is still there. If it cannot
 * see the owner and gets the system's lock, it overwrites the record in place. The first writer
 * watches the record through a mapping, and stops at its next append.
 */
final class DiskLock implements Container.Lock {
  private static final Logger LOG = LoggerFactory.getLogger(DiskLock.class);

  /** The directories that are locked through this class, by identity. */
  private static final Set<Object> HELD = ConcurrentHashMap.newKeySet();

  /** Keeps the lock of an index that is dropped unclosed, and so the identity of its directory. */
  private static final Set<DiskLock> OPEN = ConcurrentHashMap.newKeySet();

  private final DiskDirectory directory;
  private final OwnerRecord owner;
  private final ReentrantLock guard = new ReentrantLock();

  // These two are guarded by the guard.
  private LockFile file;
  private @Nullable String loss;

  /** What the record's file should hold: this owner's text, unless that could not be written. */
  private volatile String recorded = "";

  private volatile boolean followsUnseenOwner;

  private DiskLock(DiskDirectory directory, LockFile file) {
    this.directory = directory;
    this.owner = OwnerRecord.ofThisProcess(directory);
    this.file = file;
  }

  static DiskLock acquire(DiskDirectory directory) throws IOException {
    if (!HELD.add(directory.identity())) {
      throw LockFile.heldBy(directory, "this process");
    }
    DiskLock lock = null;
    try {
      OwnerRecord last = OwnerRecord.parse(readRecordIfAllowed(directory));
      if (last != null && last.holds(directory)) {
        throw LockFile.heldBy(
            directory,
            last.isOfThisProcess() ? "this process" : "another process (" + last.pid() + ")");
      }
      lock = new DiskLock(directory, LockFile.lock(directory));
      OPEN.add(lock);
      lock.takeOverRecord();
      return lock;
    } catch (IOException | RuntimeException | Error e) {
      if (lock != null) {
        lock.close();
      } else {
        HELD.remove(directory.identity());
      }
      throw e;
    }
  }

  private void takeOverRecord() throws IOException {
    OwnerRecord last = OwnerRecord.parse(readRecordIfAllowed(directory));
    if (last != null && last.isOf(directory)) {
      followsUnseenOwner = !last.isVisible();
      try {
        writeRecord();
        return;
      } catch (IOException e) {
        LOG.debug("Replacing the owner's record in {}", directory.path(), e);
      }
    }
    // A record from elsewhere may be a hard link to the one that another writer watches.
    createRecord();
  }

  /** A full disk must not keep an index from opening, so a failure only puts this off. */
  private void createRecord() throws IOException {
    try {
      directory.delete(OWNER);
      directory.create(OWNER);
      writeRecord();
    } catch (IOException e) {
      LOG.debug("Going on without an owner's record in {}", directory.path(), e);
      recorded = readRecordIfAllowed(directory);
    }
  }

  private void writeRecord() throws IOException {
    byte[] text = owner.text().getBytes(ISO_8859_1);
    try (OpenFile out = directory.open(OWNER, OpenFile::forWriting)) {
      out.writeFully(0, text, 0, text.length);
    }
    recorded = readRecord(directory);
  }

  /** Returns "" if there is none. */
  private static String readRecord(DiskDirectory directory) throws IOException {
    try (OpenFile in = directory.open(OWNER, OpenFile::forReading)) {
      byte[] text = new byte[OwnerRecord.MAX_BYTES];
      return new String(text, 0, in.readUpTo(0, text, 0, text.length), ISO_8859_1);
    } catch (NoSuchFileException none) {
      return "";
    }
  }

  private static String readRecordIfAllowed(DiskDirectory directory) throws IOException {
    try {
      return readRecord(directory);
    } catch (AccessDeniedException ofAnotherUser) {
      return "";
    }
  }

  /** Whether an earlier owner may still be alive, and in the middle of an append. */
  boolean followsUnseenOwner() {
    return followsUnseenOwner;
  }

  boolean isOpen() {
    return OPEN.contains(this);
  }

  /** Also takes the system's lock back if it was lost, and no other writer has come. */
  @Override
  public void ensureValid() {
    Wait.lock(guard, this::describeWait);
    try {
      if (loss == null) {
        loss = findLoss();
      }
      if (loss != null) {
        throw lost(loss);
      }
    } catch (IOException e) {
      throw DiskFileSystem.failure("check the lock of", directory.path(), e);
    } finally {
      guard.unlock();
    }
  }

  private @Nullable String findLoss() throws IOException {
    String found = readRecordIfAllowed(directory);
    if (!found.equals(recorded)) {
      return found.isEmpty()
          ? OWNER + " was deleted, so another writer may have got in"
          : "another writer has taken the lock, or other files were copied over these";
    }
    try {
      file = file.renew();
    } catch (IndexLockedException e) {
      return "its lock was deleted or dropped, and another writer has taken it";
    }
    if (found.isEmpty()) {
      createRecord();
    }
    return null;
  }

  /** Gives the directory up for good, and returns the exception that says why. */
  StorageException giveUp(String reason) {
    Wait.lock(guard, this::describeWait);
    try {
      if (loss == null) {
        loss = reason;
      }
      return lost(loss);
    } finally {
      guard.unlock();
    }
  }

  private String describeWait() {
    return "another thread's check of the lock of " + directory.path();
  }

  private StorageException lost(String reason) {
    return new StorageException(
        "This writer no longer owns %s: %s. It has stopped, and what it wrote since its last sync may be missing there. Close it, and open the index again."
            .formatted(directory.path(), reason));
  }

  /** Maps the start of the record, or returns null if that is not possible. */
  @Nullable Watch watch() {
    if (!recorded.startsWith(owner.token()) || !DiskMapping.canUnmap()) {
      return null;
    }
    try (OpenFile record = directory.open(OWNER, OpenFile::forReading)) {
      var mapping = DiskMapping.tryMap(directory, OWNER, record, false, 0, Long.BYTES);
      long token = ByteBuffer.wrap(owner.token().getBytes(ISO_8859_1)).getLong();
      return mapping == null ? null : new Watch(mapping, token);
    } catch (IOException e) {
      LOG.debug("Not watching the owner's record in {}", directory.path(), e);
      return null;
    }
  }

  /** Shows without a system call that a second writer has overwritten the record. */
  record Watch(DiskMapping mapping, long token) {
    boolean isUnchanged() {
      if (mapping.bytes().getLong(0) == token) {
        return true;
      }
      MappingFaults.dismiss();
      return false;
    }
  }

  @Override
  public void close() {
    Wait.lock(guard, this::describeWait);
    try {
      if (OPEN.remove(this)) {
        loss = "its lock is closed";
        release();
      }
    } catch (IOException e) {
      throw DiskFileSystem.failure("unlock", directory.path().resolve(LOCK), e);
    } finally {
      guard.unlock();
    }
  }

  private void release() throws IOException {
    try (LockFile unused = file) {
      deleteRecord();
    } finally {
      HELD.remove(directory.identity());
    }
  }

  private void deleteRecord() {
    try {
      if (readRecord(directory).equals(recorded)) {
        directory.delete(OWNER);
      }
    } catch (IOException | StorageException e) {
      LOG.debug("Leaving the owner's record in {}, where it blocks nobody", directory.path(), e);
    }
  }
}
