package io.github.isam4j;

import io.github.isam4j.engine.Engine;
import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.engine.RawIndex;
import io.github.isam4j.engine.Settings;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What lies beneath the codecs of a public index: the index of byte strings, and what it takes to
 * refuse a call that would hang or would harm that index.
 *
 * @param home where the index lies on the storage that its backups go to; null if it is on the heap
 */
record Backend(RawIndex raw, ListenerGuard listener, @Nullable Path home) {
  static Backend open(
      FileSystem storage, Path directory, Codec<?> keys, Codec<?> values, IsamOptions options) {
    Objects.requireNonNull(directory, "directory");
    var codecs = new CodecCheck(keys, values, null);
    var listener = new ListenerGuard(options.progressListener()::onProgress);
    Settings settings = options.withProgressListener(listener::onProgress).settings(storage);
    Path home = storage.equals(options.fileSystem()) ? directory : null;
    return new Backend(Engine.open(directory, codecs, settings), listener, home);
  }

  /** For a named index in the database that this is the backend of. */
  Backend forNamed(RawIndex named) {
    return new Backend(named, listener, home);
  }

  /** The raw index, for a call that may wait for a writer or for the Reorganizer. */
  RawIndex writer() {
    listener.requireOutside();
    return raw;
  }

  /** Returns the directory of a backup, or throws if that lies within the index's own. */
  Path requireOutside(Path directory) {
    Path target = Objects.requireNonNull(directory, "directory").toAbsolutePath().normalize();
    if (home != null && target.startsWith(home.toAbsolutePath().normalize())) {
      throw new IllegalArgumentException(
          "Expected a directory outside the index at " + home + ", found " + directory);
    }
    return directory;
  }
}
