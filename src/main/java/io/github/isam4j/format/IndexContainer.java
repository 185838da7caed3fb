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
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A container as an index uses it: each segment gets the index's header, a failed sync is never
 * forgotten, and a failed delete is tried again. Safe for any number of threads.
 */
public final class IndexContainer {
  private static final Logger LOG = LoggerFactory.getLogger(IndexContainer.class);

  private final Container container;
  private final UUID indexId;
  private final Set<String> undeleted = ConcurrentHashMap.newKeySet();

  /** What has left it unknown what is stored, so that only a reopen can tell. */
  private volatile @Nullable Throwable fatalFailure;

  /** Set while either of two manifests may be the durable one, so both keep their segments. */
  private volatile boolean manifestInDoubt;

  private volatile boolean closed;

  public IndexContainer(Container container, UUID indexId) {
    this.container = container;
    this.indexId = indexId;
  }

  public Path path() {
    return container.path();
  }

  public Container storage() {
    return container;
  }

  /** Starts a segment, in place of any that an earlier attempt has left. */
  public synchronized SegmentWriter create(SegmentId id) {
    if (closed) {
      throw new IllegalStateException("The index at " + path() + " is closed");
    }
    if (undeleted.contains(id.name())) {
      container.delete(id.name());
      undeleted.remove(id.name());
    }
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> delete(id));
      Segment segment = cleanup.add(container.create(id.name()));
      var writer = new SegmentWriter(this, segment, new PageWriter(segment, id.layout()));
      writer.write(SegmentHeader.encode(indexId));
      cleanup.dismiss();
      return writer;
    }
  }

  /**
   * Goes on with a segment that ends there, keeping room. Returns null if anything follows that the
   * storage cannot append over.
   */
  public @Nullable SegmentWriter resume(SegmentId id, StreamEnd end) {
    try (var cleanup = new Cleanup()) {
      Segment segment = cleanup.add(container.openForAppend(id.name()));
      if (!segment.keepRoomFrom(end.segmentBytes())) {
        return null;
      }
      var writer = new SegmentWriter(this, segment, new PageWriter(segment, end));
      cleanup.dismiss();
      return writer;
    }
  }

  public PagedSegment openFinished(SegmentId id, long length, PageBuffer buffer) {
    return open(id, segment -> StreamEnd.finished(id.layout(), length), buffer);
  }

  /** Opens a segment that must exist and be ours, up to the end that {@code findEnd} gives. */
  public PagedSegment open(SegmentId id, Function<Segment, StreamEnd> findEnd, PageBuffer buffer) {
    try (var cleanup = new Cleanup()) {
      Segment segment = cleanup.add(openUnchecked(id));
      PagedSegment pages = cleanup.add(buffer.open(segment, findEnd.apply(segment)));
      UUID found = SegmentHeader.readIndexId(ByteStream.of(pages), segment.path().toString());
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

  /** Refuses writes and deletes until a reopen, since memory and storage may now disagree. */
  public void distrust(Throwable failure) {
    manifestInDoubt = true;
    fatalFailure = failure;
  }

  public boolean isWritable() {
    return fatalFailure == null;
  }

  /** Throws after a failed sync, and after {@link #distrust}. */
  public void requireWritable() {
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
   */
  public void switchManifest() {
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
    sync();
    manifestInDoubt = false;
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

  /** Deletes the segments of a generation, now or later. Never fails. */
  public void deleteGeneration(GenerationId generation) {
    deleteIf(name -> SegmentId.generationOf(name) == generation.number());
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

  private synchronized void deleteAll(List<String> names) {
    undeleted.addAll(names);
    if (closed || manifestInDoubt) {
      return;
    }
    for (String name : List.copyOf(undeleted)) {
      try {
        container.delete(name);
        undeleted.remove(name);
      } catch (RuntimeException e) {
        // Usual on Windows, for as long as any process has the file open or mapped.
        LOG.debug("Will try again to delete {}", path().resolve(name), e);
      }
    }
  }

  /** Deletes all of our segments but those named, and from then on creates and deletes none. */
  public synchronized void closeKeeping(Set<String> names) {
    deleteIf(name -> !names.contains(name));
    closed = true;
  }
}
