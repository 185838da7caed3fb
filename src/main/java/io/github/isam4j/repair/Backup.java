package io.github.isam4j.repair;

import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import io.github.isam4j.view.View;
import java.nio.file.Path;

/** Writes the entries of a view into a new index. */
public final class Backup {
  private Backup() {}

  /** The caller holds the view. The manifest gives the copy its codecs and its shape. */
  public static void write(
      View view, Manifest manifest, FileSystem fileSystem, Path target, Progress progress) {
    view.generation.forgetChecks();
    progress.report();
    OverflowState state = view.state();
    long bytes = view.prime().summary().entryBytes() + state.sizeBytes() - state.freedBytes();
    NewIndex.createCopy(
        fileSystem,
        target,
        manifest.codecs(),
        manifest.shape(),
        (copy, generation) -> {
          EntrySource entries = view.scan(Keys.EMPTY, null, false);
          var writer = new PrimeWriter(copy, generation, manifest.shape(), entries, progress);
          PrimeSummary summary = writer.write(view.size(), Math.max(0, bytes));
          progress.finish();
          return summary;
        });
  }
}
