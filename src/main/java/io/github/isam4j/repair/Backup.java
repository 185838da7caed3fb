package io.github.isam4j.repair;

import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Tally;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import io.github.isam4j.view.View;
import java.nio.file.Path;
import java.util.List;

/** Writes the entries of a view into a new index. */
public final class Backup {
  private Backup() {}

  /** The caller holds the view. The manifest gives the copy its codecs and its shape. */
  public static void write(
      View view, Manifest manifest, FileSystem fileSystem, Path target, Progress progress) {
    view.generation.forgetChecks();
    progress.report();
    PrimeSummary prime = view.prime().summary();
    List<Tally> overflow = view.generation.allChains().stream().map(Chains::tally).toList();
    double entryBytes =
        (double) (prime.entryBytes() + overflow.stream().mapToLong(Tally::liveBytes).sum())
            / Math.max(1, prime.entryCount() + overflow.stream().mapToLong(Tally::keyCount).sum());
    NewIndex.createCopy(
        fileSystem,
        target,
        manifest.codecs(),
        manifest.shape(),
        out -> {
          EntrySource entries = view.scan(Keys.EMPTY, null, false);
          PrimeSummary summary =
              PrimeWriter.write(
                  out,
                  manifest.shape(),
                  entries,
                  view.size(),
                  (long) (entryBytes * view.size()),
                  progress);
          progress.finish();
          return summary;
        });
  }
}
