package io.github.isam4j.repair;

import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.Ownership;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import io.github.isam4j.view.Origin;
import io.github.isam4j.view.StoredView;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The place of a backup, locked for one update. It changes only what it can show to be a backup of
 * the source: by the manifest, or before the first manifest by a marker that is named after the
 * source. Closing it deletes all that the manifest does not name.
 */
final class BackupDirectory implements AutoCloseable {
  final IndexContainer container;

  /** The backup as it was found, or null if this is the first. */
  final @Nullable Manifest old;

  final UUID indexId;
  private final SegmentId marker;
  private final Cleanup release = new Cleanup();
  private @Nullable Manifest standing;

  /** Throws, having changed nothing, unless the source may update what is at the path. */
  BackupDirectory(FileSystem fileSystem, Path path, StoredView source) {
    this.marker = SegmentId.unfinishedBackupOf(source.manifest().indexId());
    try (var cleanup = new Cleanup()) {
      cleanup.add(release);
      boolean existed = fileSystem.exists(path);
      if (existed) {
        // Taking the lock may create a file, so what is to be refused is refused first.
        find(fileSystem.open(path), source);
      }
      Ownership ownership = Ownership.take(fileSystem.create(path));
      if (!existed) {
        release.addStep(() -> NewIndex.dropIfEmpty(fileSystem, path));
      }
      release.add(ownership);
      this.old = find(ownership.container(), source);
      this.standing = old;
      this.indexId = old != null ? old.indexId() : UUID.randomUUID();
      this.container = new IndexContainer(ownership, indexId);
      release.addStep(this::tidy);
      if (old == null && !ownership.container().list().contains(marker.name())) {
        container.create(marker).close();
      }
      // A killed update may have renamed the manifest into place, and not lived to sync that.
      container.sync();
      deleteUnnamed();
      cleanup.dismiss();
    }
  }

  private @Nullable Manifest find(Container storage, StoredView source) {
    List<String> names = storage.list();
    if (!names.contains(SegmentId.MANIFEST.name())) {
      boolean isUnfinished = names.contains(marker.name());
      for (String name : names) {
        if (!SegmentId.isBystander(name) && !(isUnfinished && SegmentId.isOurs(name))) {
          throw refusal(storage, "other files, such as " + name + ". Name another directory");
        }
      }
      return null;
    }
    Manifest found =
        FormatOneManifest.readEither(storage, SegmentId.MANIFEST) instanceof Manifest manifest
            ? manifest
            : null;
    Origin origin = found == null ? null : found.origin();
    if (found == null || origin == null) {
      throw refusal(
          storage, "another index, or a copy that cannot be updated. Name another directory");
    } else if (!origin.indexId().equals(source.manifest().indexId())) {
      throw refusal(storage, "a backup of another index. Name another directory");
    } else if (!found.isUntouchedBackup()) {
      throw refusal(
          storage,
          "a backup that has been written to, which an update would undo. Name another directory");
    } else if (isAhead(found, source) || hasOtherSegments(found, source.manifest())) {
      throw refusal(
          storage,
          "a backup with commits that this index lacks. If the index is open read-only, refresh it. Otherwise name another directory");
    }
    return found;
  }

  private static boolean isAhead(Manifest backup, StoredView source) {
    // In format 1, each reorganization started another log, with another salt.
    return backup.overflow().salt() == source.manifest().overflow().salt()
        ? backup.overflow().end() > source.view().position()
            || backup.loads() > source.manifest().loads()
        : backup.reorganizations() > source.manifest().reorganizations();
  }

  /** An index gives a name twice only if it was put back to an earlier state in between. */
  private static boolean hasOtherSegments(Manifest backup, Manifest source) {
    Map<String, FinishedSegment> named = new HashMap<>();
    backup.finishedSegments().forEach(file -> named.put(file.name(), file));
    return source.finishedSegments().stream()
        .anyMatch(file -> !named.getOrDefault(file.name(), file).equals(file));
  }

  private static IllegalArgumentException refusal(Container storage, String found) {
    return new IllegalArgumentException(
        "Expected a new or empty directory at %s, or a backup of this index to update, found %s."
            .formatted(storage.path(), found));
  }

  /** Switches to the new backup, all of whose segments are synced. */
  void publish(Manifest next) {
    next.publish(container, true);
    standing = next;
  }

  private void deleteUnnamed() {
    Set<String> named = standing != null ? standing.segmentNames() : Set.of(marker.name());
    container.deleteIf(name -> !named.contains(name));
  }

  /**
   * Deletes the marker last, after a sync. Without it, a later update could not show that segments
   * which a power loss has brought back are its own.
   */
  private void tidy() {
    deleteUnnamed();
    if (standing == null
        && container.isWritable()
        && container.storage().list().stream()
            .allMatch(name -> name.equals(marker.name()) || !SegmentId.isOurs(name))) {
      container.sync();
      container.delete(marker);
    }
  }

  @Override
  public void close() {
    release.close();
  }
}
