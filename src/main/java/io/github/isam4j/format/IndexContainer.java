package io.github.isam4j.format;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PageWriter;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Wait;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A container as an index uses it: each segment gets the index's header, a failed sync is never
 * forgotten, and a failed delete is tried again. A writer's container checks its {@link Ownership}
 * before each change of names and after each sync, and deletes only its own segments. Safe for any
 * number of threads.
 */
public final class IndexContainer {
  private static final Logger LOG = LoggerFactory.getLogger(IndexContainer.class);

  private final Container container;
  private final UUID indexId;
  private final @Nullable Ownership ownership;
  private final Set<String> undeleted = ConcurrentHashMap.newKeySet();

  /** Held while segments are created or deleted. */
  private final ReentrantLock namesLock = new ReentrantLock();

  /** The failure after which it is unknown what is stored. Only a reopen can find that out. */
  private volatile @Nullable Throwable fatalFailure;

  /** Set while either of two manifests may be the durable one, so both keep their segments. */
  private volatile boolean manifestInDoubt;

  private volatile boolean closed;

  /** The revision of the manifest for which new segments are named. */
  private volatile long nextRevision = SegmentId.FIRST_REVISION;

  private final AtomicLong nextNumber = new AtomicLong();
  private final AtomicLong writtenBytes = new AtomicLong();

  /** For a reader, or for a writer of nothing but sort runs. */
  public IndexContainer(Container container, UUID indexId) {
    this.container = container;
    this.indexId = indexId;
    this.ownership = null;
  }

  /** For the index's writer. */
  public IndexContainer(Ownership ownership, UUID indexId) {
    this.container = ownership.container();
    this.indexId = indexId;
    this.ownership = ownership;
  }

  public Path path() {
    return container.path();
  }

  public Container storage() {
    return container;
  }

  /** Whether this is the container of the index's writer. */
  public boolean isOwned() {
    return ownership != null;
  }

  /** Keeps the names of new segments apart from any that the index's writer gives. */
  public void nameSegmentsApart() {
    nextNumber.set(SegmentId.newSalt() >>> 2);
  }

  /** Names new segments for a revision that no manifest has reached, so that no name is in use. */
  public void nameSegmentsFor(long revision) {
    nextRevision = revision;
  }

  SegmentId newId(String kind, int pageBytes) {
    String name = SegmentId.nameOf(nextRevision, kind, nextNumber.getAndIncrement());
    return new SegmentId(name, pageBytes, SegmentId.newSalt());
  }

  /** All bytes that have been handed to segments since the index was opened. */
  public long writtenBytes() {
    return writtenBytes.get();
  }

  void noteWritten(long bytes) {
    writtenBytes.addAndGet(bytes);
  }

  /** Starts a segment, in place of any that an earlier attempt has left. */
  public SegmentWriter create(SegmentId id) {
    lockNames();
    try {
      return start(id);
    } finally {
      namesLock.unlock();
    }
  }

  private void lockNames() {
    Wait.lock(namesLock, () -> "another thread to create or delete a segment in " + path());
  }

  private SegmentWriter start(SegmentId id) {
    if (closed) {
      throw new IllegalStateException("The index at " + path() + " is closed");
    }
    if (undeleted.contains(id.name())) {
      deleteNow(id.name());
    }
    ensureOwned();
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> delete(id));
      Segment segment = cleanup.add(createOwn(id.name()));
      var writer = new SegmentWriter(this, id, segment, new PageWriter(segment, id.layout()), 0);
      writer.write(SegmentHeader.encode(indexId));
      cleanup.dismiss();
      return writer;
    }
  }

  private Segment createOwn(String name) {
    boolean isOwn = true;
    try {
      return container.create(name);
    } catch (StorageException e) {
      // A creation that fails may still leave an empty segment. One with bytes is somebody else's.
      isOwn = !surelyHasBytes(name);
      throw e;
    } finally {
      if (isOwn && ownership != null) {
        ownership.noteCreated(name);
      }
    }
  }

  private boolean surelyHasBytes(String name) {
    try (Segment segment = container.open(name)) {
      return segment.sizeBytes() > 0;
    } catch (StorageException missing) {
      return false;
    }
  }

  /**
   * Reopens a segment for appending at the end of its stream, and lets it keep room. The caller has
   * seen that only zeros followed that end when the index was opened. Returns null if the storage
   * cannot append there.
   */
  public @Nullable SegmentWriter resume(SegmentId id, StreamEnd end) {
    ensureOwned();
    try (var cleanup = new Cleanup()) {
      Segment segment = cleanup.add(container.openForAppend(id.name()));
      if (!segment.keepRoomFrom(end.segmentBytes())) {
        if (ownership != null && !end.isLastIn(segment)) {
          throw ownership.giveUp("another writer or a copy has changed " + id.name());
        }
        return null;
      }
      var writer =
          new SegmentWriter(this, id, segment, new PageWriter(segment, end), end.segmentBytes());
      cleanup.dismiss();
      return writer;
    }
  }

  public PagedSegment open(FinishedSegment file, PageBuffer buffer) {
    return open(file.id(), segment -> file.end(), buffer);
  }

  /** Opens a segment that must exist and be ours, up to the end that {@code findEnd} gives. */
  public PagedSegment open(SegmentId id, Function<Segment, StreamEnd> findEnd, PageBuffer buffer) {
    try (var cleanup = new Cleanup()) {
      Segment segment = cleanup.add(openUnchecked(id));
      PagedSegment pages = cleanup.add(buffer.open(segment, findEnd.apply(segment)));
      UUID found = SegmentHeader.read(ByteStream.of(pages), segment.path().toString()).indexId();
      if (!found.equals(indexId)) {
        throw pages.corrupt(0, "expected a segment of index " + indexId + ", found " + found);
      }
      cleanup.dismiss();
      return pages;
    }
  }

  /** Opens a segment that must exist, for a caller that does its own checking. */
  public Segment openUnchecked(SegmentId id) {
    try {
      return container.open(id.name());
    } catch (StorageException e) {
      if (container.list().contains(id.name())) {
        throw e;
      }
      throw new CorruptIndexException(
          path().resolve(id.name()).toString(), 0, "expected a segment, found none", e);
    }
  }

  /** Makes the names of all segments survive power loss. */
  public void sync() {
    trackSync(container::sync);
  }

  /** After a failed sync the system may have dropped the data, and a second sync would not say. */
  void trackSync(Runnable sync) {
    requireWritable();
    try {
      sync.run();
    } catch (RuntimeException | Error e) {
      fatalFailure = e;
      throw e;
    }
  }

  /** Throws unless directory, lock and manifest are still this writer's. */
  void ensureOwned() {
    if (ownership != null) {
      ownership.ensureValid();
    }
  }

  /** Refuses writes and deletes until a reopen, since memory and storage may now disagree. */
  public void distrust(Throwable failure) {
    manifestInDoubt = true;
    fatalFailure = failure;
  }

  public boolean isWritable() {
    return fatalFailure == null && (ownership == null || !ownership.isLost());
  }

  /** Throws after a failed sync, after {@link #distrust}, and once the container is lost. */
  public void requireWritable() {
    if (ownership != null) {
      ownership.requireNoLoss();
    }
    Throwable failure = fatalFailure;
    if (failure != null) {
      throw new StorageException(
          "The index at %s takes no writes, because a failure has left it unknown what is stored (%s). Close it and open it again."
              .formatted(path(), failure instanceof IsamException ? failure.getMessage() : failure),
          failure);
    }
  }

  /**
   * Makes the synced next manifest the manifest, durably. After a failure either the old one
   * stands, or writes and deletes are refused until a reopen has settled which does.
   *
   * @param named the segments that the next manifest names
   */
  public void switchManifest(Set<String> named) {
    Objects.requireNonNull(ownership, "Only a writer publishes")
        .replaceManifest(named, this::renameManifest);
    sync();
    manifestInDoubt = false;
  }

  private void renameManifest() {
    manifestInDoubt = true;
    try {
      container.rename(SegmentId.NEXT_MANIFEST.name(), SegmentId.MANIFEST.name());
    } catch (RuntimeException e) {
      if (surelyExists(SegmentId.NEXT_MANIFEST)) {
        manifestInDoubt = false;
      } else {
        distrust(e);
      }
      throw e;
    }
  }

  private boolean surelyExists(SegmentId id) {
    try {
      return container.list().contains(id.name());
    } catch (RuntimeException e) {
      return false;
    }
  }

  /** Deletes a segment, now or later. Never fails. */
  public void delete(SegmentId id) {
    deleteAll(List.of(id.name()));
  }

  /** Deletes those of our segments whose names match, now or later. Never fails. */
  public void deleteIf(Predicate<String> unwanted) {
    if (closed) {
      return;
    }
    try {
      deleteAll(container.list().stream().filter(SegmentId::isOurs).filter(unwanted).toList());
    } catch (RuntimeException e) {
      LOG.warn("Could not look for unused segments in {}", path(), e);
    }
  }

  /** Deletes segments, now or later. Never fails. */
  public void deleteAll(Collection<String> names) {
    lockNames();
    try {
      names.forEach(this::noteUnwanted);
      if (!closed && !manifestInDoubt) {
        List.copyOf(undeleted).forEach(this::tryDelete);
      }
    } finally {
      namesLock.unlock();
    }
  }

  private void noteUnwanted(String name) {
    if (ownership == null) {
      undeleted.add(name);
    } else if (ownership.owns(name)) {
      ownership.noteUnwanted(name);
      undeleted.add(name);
    }
  }

  private void tryDelete(String name) {
    try {
      deleteNow(name);
    } catch (RuntimeException e) {
      // Usual on Windows, for as long as any process has the file open or mapped.
      LOG.debug("Will try again to delete {}", path().resolve(name), e);
    }
  }

  private void deleteNow(String name) {
    try {
      ensureOwned();
    } catch (StorageException e) {
      // A failed delete is not reported, so check again before leaving a large file behind.
      ensureOwned();
    }
    container.delete(name);
    undeleted.remove(name);
    if (ownership != null) {
      ownership.noteDeleted(name);
    }
  }

  /** Deletes all of our segments but those named, and from then on creates and deletes none. */
  public void closeKeeping(Set<String> names) {
    lockNames();
    try {
      deleteIf(name -> !names.contains(name));
      closed = true;
    } finally {
      namesLock.unlock();
    }
  }
}
