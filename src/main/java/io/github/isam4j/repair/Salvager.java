package io.github.isam4j.repair;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.overflow.Clusters;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.sort.Merge;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Copies what is readable of a damaged index into a new one. It is a reorganization whose inputs
 * pass over damage, and note what that may have cost.
 */
public final class Salvager {
  private final Container storage;
  private final long sortBudgetBytes;
  private final Progress.Listener listener;
  private final Losses losses = new Losses();
  private final Manifest manifest;
  private final Shape shape;

  /** Whether the manifest is a spare, which knows nothing of what was written after it. */
  private final boolean isSpare;

  private long entryCount;

  /** How many entries the new index has, and what it may lack. */
  public record Result(long entryCount, Losses losses) {}

  private Salvager(
      Container storage,
      UnaryOperator<Shape> reshape,
      long sortBudgetBytes,
      Progress.Listener listener) {
    this.storage = storage;
    this.sortBudgetBytes = sortBudgetBytes;
    this.listener = listener;
    Manifest current = read(SegmentId.MANIFEST);
    Manifest spare = current != null && hasIntactSegment(current) ? null : findSpare();
    if (spare != null) {
      if (current != null) {
        losses.addDamage(
            corrupt(SegmentId.MANIFEST, "expected the manifest of these segments, found another"));
      }
      manifest = spare;
    } else if (current != null) {
      manifest = current;
    } else {
      throw losses.damage().get(0);
    }
    isSpare = spare != null;
    shape = reshape.apply(manifest.shape());
  }

  public static Result salvage(
      FileSystem fileSystem,
      Path damaged,
      Path target,
      UnaryOperator<Shape> reshape,
      long sortBudgetBytes,
      Progress.Listener listener) {
    if (!fileSystem.exists(damaged)
        || fileSystem.open(damaged).list().stream().noneMatch(SegmentId::isOurs)) {
      throw new IncompatibleIndexException("Expected an index at " + damaged + ", found none.");
    }
    if (target.toAbsolutePath().normalize().startsWith(damaged.toAbsolutePath().normalize())) {
      throw new IllegalArgumentException(
          "Expected a target outside the damaged index at " + damaged + ", found " + target);
    }
    var salvager = new Salvager(fileSystem.open(damaged), reshape, sortBudgetBytes, listener);
    NewIndex.createCopy(
        fileSystem, target, salvager.manifest.codecs(), salvager.shape, salvager::copy);
    return new Result(salvager.entryCount, salvager.losses);
  }

  private @Nullable Manifest read(SegmentId id) {
    if (!storage.list().contains(id.name())) {
      losses.addDamage(corrupt(id, "expected a segment, found none"));
      return null;
    }
    try {
      return Manifest.read(storage, id);
    } catch (CorruptIndexException e) {
      losses.addDamage(e);
    } catch (StorageException e) {
      losses.addDamage(new CorruptIndexException(nameOf(id), 0, "it cannot be read", e));
    }
    return null;
  }

  /** The spare of the newest generation that has anything left. */
  private @Nullable Manifest findSpare() {
    List<Long> newestFirst =
        storage.list().stream()
            .map(SegmentId::generationOf)
            .filter(number -> number > 0)
            .distinct()
            .sorted(Comparator.reverseOrder())
            .toList();
    for (long number : newestFirst) {
      SegmentId id = SegmentId.spareManifest(number);
      Manifest spare = storage.list().contains(id.name()) ? read(id) : null;
      if (spare != null && hasIntactSegment(spare)) {
        return spare;
      }
    }
    return null;
  }

  /** False for a manifest of another index, or of a generation that has gone. */
  private boolean hasIntactSegment(Manifest candidate) {
    var container = new IndexContainer(storage, candidate.indexId());
    for (SegmentId id : candidate.prime().segments(candidate.generation())) {
      try (var segment = new DamagedSegment(container, id, new Losses())) {
        if (segment.unchecked().isIntact(0)) {
          return true;
        }
      }
    }
    return false;
  }

  private PrimeSummary copy(IndexContainer target, GenerationId generation) {
    var source = new IndexContainer(storage, manifest.indexId());
    PrimeSummary old = manifest.prime();
    var progress = new Progress("salvage", old.entryCount(), listener);
    progress.report();
    if (!isSpare) {
      try {
        manifest.checkSpare(storage);
      } catch (CorruptIndexException e) {
        losses.addDamage(e);
      } catch (StorageException e) {
        SegmentId id = SegmentId.spareManifest(manifest.generation().number());
        losses.addDamage(new CorruptIndexException(nameOf(id), 0, "it cannot be read", e));
      }
    }
    try (var prime = new PrimeSalvage(source, manifest.generation(), old, losses, progress);
        var sorter = new ExternalSorter(target, sortBudgetBytes)) {
      Consumer<Entry> records =
          record -> {
            sorter.add(record);
            progress.handle(record.sizeBytes());
          };
      noteStale(readOverflow(source, prime, progress, records), prime);
      var entries = Merge.of(List.of(prime, sorter.sorted(progress)));
      PrimeSummary written =
          new PrimeWriter(target, generation, shape, entries, progress)
              .write(
                  Math.max(0, old.entryCount() + sorter.valueCount() - sorter.tombstoneCount()),
                  Math.max(0, old.entryBytes() + sorter.addedBytes()));
      requireUnchanged();
      progress.finish();
      entryCount = written.entryCount();
      return written;
    }
  }

  private @Nullable BitSet readOverflow(
      IndexContainer source, PrimeSalvage prime, Progress progress, Consumer<Entry> records) {
    try (var overflow =
        new OverflowSalvage(source, manifest.generation(), losses, progress, records)) {
      if (isSpare) {
        overflow.readUnlisted();
        return null;
      }
      long count = manifest.prime().entryCount();
      return overflow.read(
          manifest.overflow(),
          prime.knowsAllClusters()
              ? new Clusters(prime.clusterCount(), count, prime::clusterOf)
              : null);
    }
  }

  private void noteStale(@Nullable BitSet clusters, PrimeSalvage prime) {
    if (clusters == null) {
      losses.addStale(Keys.EMPTY, null);
      return;
    }
    for (int first = clusters.nextSetBit(0), end; first >= 0; first = clusters.nextSetBit(end)) {
      end = clusters.nextClearBit(first);
      losses.addStale(
          prime.boundaryOf(first), end < prime.clusterCount() ? prime.boundaryOf(end) : null);
    }
  }

  /** A lock would be a write. But segments that a writer has deleted must not pass for lost. */
  private void requireUnchanged() {
    if (!isSpare
        && !losses.damage().isEmpty()
        && !Manifest.read(storage).generation().equals(manifest.generation())) {
      throw new IndexLockedException(
          "Expected nobody to write to %s during its salvage, found it reorganized. Close it first."
              .formatted(storage.path()));
    }
  }

  private CorruptIndexException corrupt(SegmentId id, String problem) {
    return new CorruptIndexException(nameOf(id), 0, problem);
  }

  private String nameOf(SegmentId id) {
    return storage.path().resolve(id.name()).toString();
  }
}
