package io.github.isam4j.repair;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.storage.Container;
import io.github.isam4j.view.StoredManifest;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a salvage goes by: the manifest, or where that is lost the newest spare.
 *
 * @param current what the file of the manifest holds, or null if that is unreadable
 */
record SalvageSource(Container storage, StoredManifest manifest, @Nullable StoredManifest current) {
  /** Reports the damage that it finds in the manifest and its spare. Throws if it has neither. */
  static SalvageSource find(Container storage, Losses losses) {
    StoredManifest current = read(storage, SegmentId.MANIFEST, losses);
    StoredManifest spare;
    if (current == null || !hasIntactSegment(storage, current)) {
      spare = findSpare(storage, 0, losses);
    } else if (!storage.list().contains(current.spareId().name())) {
      // An older manifest that was put back still finds the segments that no step has rewritten.
      spare = findSpare(storage, current.revision(), losses);
    } else {
      spare = null;
    }
    if (spare != null) {
      if (current != null) {
        losses.addDamage(
            corrupt(
                storage,
                SegmentId.MANIFEST,
                "expected the manifest of these segments, found another"));
      }
      return new SalvageSource(storage, spare, current);
    } else if (current == null) {
      throw losses.damage().get(0);
    }
    reporting(storage, current.spareId(), losses, () -> Verifier.readSpare(storage, current));
    return new SalvageSource(storage, current, current);
  }

  /** A spare knows nothing of what was written after it. */
  boolean isSpare() {
    return !manifest.equals(current);
  }

  private static @Nullable StoredManifest read(Container storage, SegmentId id, Losses losses) {
    if (!storage.list().contains(id.name())) {
      losses.addDamage(corrupt(storage, id, "expected a segment, found none"));
      return null;
    }
    return reporting(storage, id, losses, () -> FormatOneManifest.readEither(storage, id));
  }

  private static @Nullable StoredManifest reporting(
      Container storage, SegmentId id, Losses losses, Supplier<StoredManifest> read) {
    try {
      return read.get();
    } catch (CorruptIndexException e) {
      losses.addDamage(e);
    } catch (StorageException e) {
      losses.addDamage(
          new CorruptIndexException(
              storage.path().resolve(id.name()).toString(), 0, "it cannot be read", e));
    }
    return null;
  }

  /** The newest spare that has anything left, if it is newer than a revision. */
  private static @Nullable StoredManifest findSpare(Container storage, long after, Losses losses) {
    List<String> names = storage.list();
    return names.stream()
        .map(SegmentId::revisionOf)
        .filter(revision -> revision > after)
        .distinct()
        .sorted(Comparator.reverseOrder())
        .map(SegmentId::spareManifest)
        .filter(id -> names.contains(id.name()))
        .map(id -> read(storage, id, losses))
        .filter(spare -> spare != null && hasIntactSegment(storage, spare))
        .findFirst()
        .orElse(null);
  }

  /** False for a manifest of another index, or for one whose segments have all gone. */
  private static boolean hasIntactSegment(Container storage, StoredManifest candidate) {
    var container = new IndexContainer(storage, candidate.indexId());
    for (FinishedSegment file : candidate.finishedSegments()) {
      try (var segment = new DamagedSegment(container, file.id(), new Losses())) {
        if (segment.unchecked().isIntact(0)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Throws if a writer has replaced segments meanwhile, which must not be reported as lost. A
   * salvage takes no lock, because that would write to the directory.
   */
  void requireUnchanged() {
    if (current != null
        && !FormatOneManifest.readEither(storage, SegmentId.MANIFEST)
            .segmentNames()
            .equals(current.segmentNames())) {
      throw new IndexLockedException(
          "Expected nobody to write to %s during its salvage, found it reorganized. Close it first."
              .formatted(storage.path()));
    }
  }

  private static CorruptIndexException corrupt(Container storage, SegmentId id, String problem) {
    return new CorruptIndexException(storage.path().resolve(id.name()).toString(), 0, problem);
  }
}
