package io.github.isam4j.engine;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.Ownership;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.formatone.Translation;
import io.github.isam4j.overflow.Appender;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.GenerationOpener;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import io.github.isam4j.view.StoredManifest;
import io.github.isam4j.view.View;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out what lies at a path, and opens it or makes a new index there. */
final class Opener {
  private static final Logger LOG = LoggerFactory.getLogger(Opener.class);

  private final CodecNames.Policy codecs;
  private final PageBuffer buffer;
  private final Cache.Account cache;
  private final Executor background;

  Opener(CodecNames.Policy codecs, PageBuffer buffer, Cache.Account cache, Executor background) {
    this.codecs = codecs;
    this.buffer = buffer;
    this.cache = cache;
    this.background = background;
  }

  Opened forReading(FileSystem fileSystem, Path path) {
    if (!fileSystem.exists(path)) {
      throw noIndexAt(path);
    }
    return forReading(fileSystem.open(path), path, (container, stored) -> {});
  }

  /**
   * Writes nothing and takes no lock, so a writer may replace the manifest under it.
   *
   * @param check may read other segments that the manifest names
   */
  Opened forReading(
      Container storage, Path path, BiConsumer<IndexContainer, StoredManifest> check) {
    StoredManifest stored = findManifest(storage);
    if (stored == null) {
      throw noIndexAt(path);
    }
    while (true) {
      codecs.accept(stored.codecs(), path);
      var container = new IndexContainer(storage, stored.indexId());
      try {
        check.accept(container, stored);
        return open(container, null, stored, Translation.readable(stored, container));
      } catch (CorruptIndexException | StorageException e) {
        StoredManifest newer = FormatOneManifest.readEither(storage, SegmentId.MANIFEST);
        if (newer.isSameAs(stored)) {
          throw e;
        }
        stored = newer;
      }
    }
  }

  private static IncompatibleIndexException noIndexAt(Path path) {
    return new IncompatibleIndexException(
        "Expected an index at " + path + ", found none. Only a writer can create one.");
  }

  Opened forWriting(FileSystem fileSystem, Path path, UnaryOperator<Shape> reshape) {
    Container storage = fileSystem.create(path);
    // Taking the lock may create a file, so what is to be refused is refused first.
    StoredManifest seen = findManifest(storage);
    if (seen != null) {
      codecs.accept(seen.codecs(), path);
    }
    try (var cleanup = new Cleanup()) {
      Ownership ownership = cleanup.add(Ownership.take(storage));
      StoredManifest found = findManifest(storage);
      StoredManifest stored =
          found != null
              ? found
              : NewIndex.createEmpty(
                  ownership, codecs.forNewIndex(), reshape.apply(Shape.AUTOMATIC));
      CodecNames names = codecs.accept(stored.codecs(), path);
      Shape shape = reshape.apply(stored.shape());
      var container = new IndexContainer(ownership, stored.indexId());
      container.nameSegmentsFor(stored.revision() + 1);
      // Only an index that opens is tidied or upgraded.
      Opened opened = open(container, ownership, stored, Translation.readable(stored, container));
      cleanup.addStep(opened.generations()::closeAll);
      if (found != null) {
        // A killed writer may have renamed this manifest into place, and not lived to sync that.
        container.sync();
        deleteAllBut(container, stored);
      }
      Manifest upgraded =
          stored instanceof FormatOneManifest old ? tryUpgrade(container, old) : null;
      if (upgraded != null) {
        opened.generations().closeAll();
        deleteAllBut(container, upgraded);
        opened =
            open(container, ownership, upgraded, new Translation.InFormatTwo(upgraded, container));
        cleanup.addStep(opened.generations()::closeAll);
      }
      Manifest manifest = opened.generations().manifest();
      if (container.isWritable()
          && !(names.equals(manifest.codecs()) && shape.equals(manifest.shape()))) {
        Manifest changed = manifest.next(names, shape);
        changed.publish(container, false);
        opened.generations().notePublished(changed);
      }
      if (Objects.requireNonNull(opened.appender()).isTorn()) {
        LOG.info(
            "Recovered {}, which was not closed: {} bytes of commits follow its manifest",
            path,
            opened.generations().latest().position() - manifest.overflow().end());
      }
      cleanup.dismiss();
      return opened;
    }
  }

  private Opened open(
      IndexContainer container,
      @Nullable Ownership ownership,
      StoredManifest stored,
      Translation.InFormatTwo readable) {
    var opener = new GenerationOpener(container, buffer, cache);
    Manifest manifest = readable.manifest();
    View view =
        opener.open(
            manifest,
            readable.upper(),
            ownership == null ? () -> requireSamePrimeArea(container.storage(), stored) : () -> {});
    Appender appender =
        ownership == null
            ? null
            : new Appender(container, buffer, view.generation.log, manifest.overflow());
    return new Opened(
        container,
        ownership,
        stored,
        opener,
        new Generations(container, manifest, view, background),
        appender);
  }

  /**
   * The log goes on after a load. So a reader that has an older manifest must start again, or it
   * would see the commits that followed the load, and not the load.
   */
  private static void requireSamePrimeArea(Container storage, StoredManifest opened) {
    StoredManifest latest = FormatOneManifest.readEither(storage, SegmentId.MANIFEST);
    boolean isSame =
        (opened instanceof Manifest one && latest instanceof Manifest other)
            ? one.prime().files().equals(other.prime().files())
            : latest.isSameAs(opened);
    if (!isSame) {
      throw new StorageException("The index at " + storage.path() + " changed while it was opened");
    }
  }

  private static void deleteAllBut(IndexContainer container, StoredManifest manifest) {
    Set<String> needed = manifest.segmentNames();
    container.deleteIf(name -> !needed.contains(name));
  }

  /**
   * Where the storage fails, as a full disk does, the index can still be read. It takes no writes.
   */
  private static @Nullable Manifest tryUpgrade(IndexContainer container, FormatOneManifest old) {
    try {
      Manifest upgraded = Translation.upgrade(old, container);
      LOG.info("Upgraded {} to format 2, which release 1.0.0 cannot open", container.path());
      return upgraded;
    } catch (StorageException e) {
      LOG.warn(
          "{} could not be upgraded to format 2, and takes no writes until it is",
          container.path(),
          e);
      container.distrust(
          new StorageException("its upgrade to format 2 has failed: " + e.getMessage(), e));
      return null;
    }
  }

  /** Returns null if the container is empty, but for what an unfinished creation has left. */
  private static @Nullable StoredManifest findManifest(Container storage) {
    // Without the lock, a listing may miss a name that is being renamed over, and a writer may
    // finish a creation meanwhile. So a manifest is missing only if the next listing is the same.
    for (List<String> names = storage.list(), next; ; names = next) {
      if (names.contains(SegmentId.MANIFEST.name())) {
        return FormatOneManifest.readEither(storage, SegmentId.MANIFEST);
      }
      IsamException refusal = null;
      try {
        requireOnlyLeftOvers(storage, names);
      } catch (IsamException e) {
        refusal = e;
      }
      next = storage.list();
      if (oursAmong(next).equals(oursAmong(names))) {
        if (refusal != null) {
          throw refusal;
        }
        return null;
      }
    }
  }

  private static List<String> oursAmong(List<String> names) {
    return names.stream().filter(SegmentId::isOurs).toList();
  }

  private static void requireOnlyLeftOvers(Container storage, List<String> names) {
    for (String name : names) {
      if (SegmentId.isOurs(name) && !NewIndex.isLeftOver(storage, name)) {
        throw new CorruptIndexException(
            storage.path().resolve(SegmentId.MANIFEST.name()).toString(),
            0,
            "expected a manifest beside " + name + ", found none");
      }
    }
    for (String name : names) {
      if (!SegmentId.isOurs(name) && !SegmentId.isBystander(name)) {
        throw new IncompatibleIndexException(
            "Expected an index or an empty directory at %s, found other files, such as %s. Name another directory."
                .formatted(storage.path(), name));
      }
    }
  }
}
