package io.github.isam4j.repair;

import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Tally;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.NewIndex;
import io.github.isam4j.view.View;
import java.nio.file.Path;
import java.util.List;

/** Writes the entries of a view into a new index. */
public final class Backup {
  private Backup() {}

  /** The entries of one key space in a view, which the caller holds. */
  public record Source(View view, KeySpace space, long entryCount, CodecNames codecs) {}

  /** The copy has the keys without their space's prefix. */
  public static void write(
      Source source, Shape shape, FileSystem fileSystem, Path target, Progress progress) {
    View view = source.view;
    KeySpace space = source.space;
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
        source.codecs,
        shape,
        out -> {
          EntrySource entries = space.inner(view.scan(space.low(), space.high(), false));
          PrimeSummary summary =
              PrimeWriter.write(
                  out,
                  shape,
                  entries,
                  source.entryCount,
                  (long) (entryBytes * source.entryCount),
                  progress);
          progress.finish();
          return summary;
        });
  }
}
