package io.github.isam4j.engine;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.Ownership;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.overflow.Appender;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Generation;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out what lies at a path, and opens it or makes a new index there. */
final class Opener {
  private static final Logger LOG = LoggerFactory.getLogger(Opener.class);

  /** An index, open. Only a writer owns its container. */
  record Opened(
      IndexContainer container,
      @Nullable Ownership ownership,
      Manifest manifest,
      Generation generation) {}

  private Opener() {}

  /** Writes nothing and takes no lock, so a writer may replace the manifest under it. */
  static Opened forReading(
      FileSystem fileSystem, Path path, CodecNames.Policy codecs, PageBuffer buffer) {
    if (!fileSystem.exists(path)) {
      throw noIndexAt(path);
    }
    return forReading(fileSystem.open(path), path, codecs, buffer);
  }

  static Opened forReading(
      Container storage, Path path, CodecNames.Policy codecs, PageBuffer buffer) {
    Manifest manifest = findManifest(storage);
    if (manifest == null) {
      throw noIndexAt(path);
    }
    while (true) {
      codecs.accept(manifest.codecs(), path);
      var container = new IndexContainer(storage, manifest.indexId());
      try {
        return new Opened(container, null, manifest, Generation.open(container, manifest, buffer));
      } catch (CorruptIndexException | StorageException e) {
        Manifest newer = Manifest.read(storage);
        if (newer.equals(manifest)) {
          throw e;
        }
        manifest = newer;
      }
    }
  }

  private static IncompatibleIndexException noIndexAt(Path path) {
    return new IncompatibleIndexException(
        "Expected an index at " + path + ", found none. Only a writer can create one.");
  }

  static Opened forWriting(
      Path path, CodecNames.Policy codecs, Settings settings, PageBuffer buffer) {
    Container storage = settings.fileSystem().create(path);
    // Taking the lock may create a file, so what is to be refused is refused first.
    Manifest seen = findManifest(storage);
    if (seen != null) {
      codecs.accept(seen.codecs(), path);
    }
    try (var cleanup = new Cleanup()) {
      Ownership ownership = cleanup.add(Ownership.take(storage));
      Manifest found = findManifest(storage);
      Manifest stored =
          found != null
              ? found
              : NewIndex.createEmpty(
                  ownership, codecs.forNewIndex(), settings.shape().apply(Shape.AUTOMATIC));
      Manifest manifest =
          stored.with(codecs.accept(stored.codecs(), path), settings.shape().apply(stored.shape()));
      var container = new IndexContainer(ownership, manifest.indexId());
      Generation generation = cleanup.add(Generation.open(container, manifest, buffer));
      if (found != null) {
        tidy(container, manifest, generation);
      }
      if (!manifest.equals(stored)) {
        manifest.publish(container);
      }
      cleanup.dismiss();
      return new Opened(container, ownership, manifest, generation);
    }
  }

  private static void tidy(IndexContainer container, Manifest manifest, Generation generation) {
    // A killed writer may have renamed this manifest into place, and not lived to sync that.
    container.sync();
    Set<String> needed = manifest.segmentNames();
    container.deleteIf(name -> !needed.contains(name));
    Appender appender = generation.overflow.appender();
    if (appender.isTorn()) {
      LOG.info(
          "Recovered {}, which was not closed: {} bytes of commits follow its manifest",
          container.path(),
          appender.state().position() - manifest.overflow().position());
    }
  }

  /** Returns null if the container is empty, but for what an unfinished creation has left. */
  private static @Nullable Manifest findManifest(Container storage) {
    // Without the lock, a listing may miss a name that is being renamed over, and a writer may
    // finish a creation meanwhile. So a manifest is missing only if the next listing is the same.
    for (List<String> names = storage.list(), next; ; names = next) {
      if (names.contains(SegmentId.MANIFEST.name())) {
        return Manifest.read(storage);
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
