package io.github.isam4j.format;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.support.Wait;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A writer's claim to a container: it holds the lock, and the manifest is the one that it found or
 * last published. Its own segments are those that it found or has created. Safe for any number of
 * threads.
 */
public final class Ownership implements AutoCloseable {
  private static final String MANIFEST = SegmentId.MANIFEST.name();
  private static final long NO_MANIFEST = -1;
  private static final int PIECE_BYTES = 8 << 10;

  private final Container container;
  private final Container.Lock lock;
  private final Set<String> ownNames = ConcurrentHashMap.newKeySet();

  /** The segments that this writer has created, and that no manifest has named yet. */
  private final Set<String> newNames = ConcurrentHashMap.newKeySet();

  /** Keeps a check from running after the manifest is replaced, but before its fingerprint is. */
  private final ReentrantLock manifestLock = new ReentrantLock();

  private final Supplier<String> manifestWait;

  /** Guarded by the manifest's lock. */
  private long manifestFingerprint;

  private volatile @Nullable String loss;

  private Ownership(Container container, Container.Lock lock) {
    this.container = container;
    this.lock = lock;
    this.manifestWait = () -> "another thread's use of the manifest in " + container.path();
    container.list().stream().filter(SegmentId::isOurs).forEach(ownNames::add);
    this.manifestFingerprint = ownNames.contains(MANIFEST) ? fingerprintOf(MANIFEST) : NO_MANIFEST;
  }

  /** Takes the container's lock. Read the manifest only after this. */
  public static Ownership take(Container container) {
    Container.Lock lock = container.lock();
    try {
      return new Ownership(container, lock);
    } catch (RuntimeException | Error e) {
      try (lock) {
        throw e;
      }
    }
  }

  public Container container() {
    return container;
  }

  /** Throws if the container is no longer this writer's, or if that cannot be found out now. */
  void ensureValid() {
    Wait.lock(manifestLock, manifestWait);
    try {
      requireNoLoss();
      if (storedFingerprint() != manifestFingerprint) {
        throw giveUp("its manifest was replaced or deleted, by another writer or by a restore");
      }
      lock.ensureValid();
    } finally {
      manifestLock.unlock();
    }
  }

  /** Throws if an earlier check has found the container lost. */
  void requireNoLoss() {
    String reason = loss;
    if (reason != null) {
      throw giveUp(reason);
    }
  }

  boolean isLost() {
    return loss != null;
  }

  /** Gives the container up for good, and returns the exception that says why. */
  StorageException giveUp(String reason) {
    loss = reason;
    return new StorageException(
        "This writer no longer owns %s: %s. It has stopped, and what it wrote may be missing there. Close it, and open the index again."
            .formatted(container.path(), reason));
  }

  /**
   * Replaces the manifest by the next one, if the new segments that it names are still in place.
   */
  void replaceManifest(Set<String> named, Runnable rename) {
    Wait.lock(manifestLock, manifestWait);
    try {
      long next = fingerprintOf(SegmentId.NEXT_MANIFEST.name());
      List<String> created = newNames.stream().filter(named::contains).toList();
      Set<String> present = new HashSet<>(container.list());
      for (String name : created) {
        if (!present.contains(name)) {
          throw giveUp(name + " was deleted");
        }
      }
      ensureValid();
      rename.run();
      manifestFingerprint = next;
      ownNames.add(MANIFEST);
      ownNames.remove(SegmentId.NEXT_MANIFEST.name());
      newNames.remove(SegmentId.NEXT_MANIFEST.name());
      created.forEach(newNames::remove);
    } finally {
      manifestLock.unlock();
    }
  }

  boolean owns(String name) {
    // A run has a random name, and a table writes its own beside the index's.
    return ownNames.contains(name) || SegmentId.isRun(name);
  }

  void noteCreated(String name) {
    if (!SegmentId.isRun(name)) {
      ownNames.add(name);
      newNames.add(name);
    }
  }

  /** Comes before a delete, which may take effect even if it fails. */
  void noteUnwanted(String name) {
    newNames.remove(name);
  }

  void noteDeleted(String name) {
    ownNames.remove(name);
    if (name.equals(MANIFEST)) {
      Wait.lock(manifestLock, manifestWait);
      manifestFingerprint = NO_MANIFEST;
      manifestLock.unlock();
    }
  }

  private long storedFingerprint() {
    if (manifestFingerprint == NO_MANIFEST && !container.list().contains(MANIFEST)) {
      return NO_MANIFEST;
    }
    try {
      return fingerprintOf(MANIFEST);
    } catch (StorageException e) {
      if (container.list().contains(MANIFEST)) {
        throw e;
      }
      return NO_MANIFEST;
    }
  }

  /** Uses CRC-32, since a CRC-32C over pages that end in their own CRC-32C could miss a change. */
  private long fingerprintOf(String name) {
    try (Segment segment = container.open(name)) {
      long sizeBytes = segment.sizeBytes();
      byte[] piece = new byte[(int) Math.min(PIECE_BYTES, sizeBytes)];
      var checksum = new CRC32();
      for (long position = 0; position < sizeBytes; position += piece.length) {
        int count = (int) Math.min(piece.length, sizeBytes - position);
        segment.read(position, piece, 0, count);
        checksum.update(piece, 0, count);
      }
      return checksum.getValue();
    }
  }

  /** Releases the lock. */
  @Override
  public void close() {
    lock.close();
  }
}
