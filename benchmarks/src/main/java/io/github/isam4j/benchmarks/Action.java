package io.github.isam4j.benchmarks;

import io.github.isam4j.benchmarks.changes.Changes;
import io.github.isam4j.benchmarks.comparison.Comparison;
import io.github.isam4j.benchmarks.compression.Compression;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.large.Large;
import io.github.isam4j.benchmarks.limits.Limits;
import io.github.isam4j.benchmarks.report.Report;
import io.github.isam4j.benchmarks.results.Cell;
import java.util.List;
import java.util.Set;

/** What {@code benchmarks/run} is asked to do. */
enum Action {
  COMPARE,
  CHANGES,
  COMPRESSION,
  LARGE,
  LIMITS,
  PUBLISH;

  /** The options that choose a part of this action's work. */
  Set<String> choices() {
    return switch (this) {
      case COMPARE -> Set.of("--rows", "--data", "--stores");
      case CHANGES -> Set.of("--records", "--changes", "--stores");
      case COMPRESSION -> Set.of("--values");
      case LARGE -> Set.of("--stores");
      case LIMITS -> Set.of("--checks");
      case PUBLISH -> Set.of();
    };
  }

  /** Measures what is selected and prints its tables. Tells whether nothing failed. */
  boolean measure(Rounds rounds, Selection selection) {
    Settings settings = rounds.settings();
    return switch (this) {
      case COMPARE -> {
        List<Cell> cells = selection.cells(settings.form());
        boolean succeeded = Comparison.run(rounds, cells);
        yield printed(succeeded, new Report(settings).tables(cells));
      }
      case CHANGES -> {
        var changes = new Changes(settings);
        boolean succeeded =
            changes.run(
                rounds, selection.records(), selection.changes(), selection.stores(Changes.STORES));
        yield printed(succeeded, changes.section().tables());
      }
      case COMPRESSION -> {
        var compression = new Compression(settings);
        boolean succeeded = compression.run(rounds, selection.values());
        yield printed(succeeded, compression.section().tables() + "\n" + compression.verdicts());
      }
      case LARGE -> {
        var large = new Large(settings);
        boolean succeeded = large.run(rounds, selection.stores(Large.STORES));
        yield printed(succeeded, large.section().tables());
      }
      case LIMITS -> {
        boolean succeeded = Limits.run(rounds, selection.checks(settings.form()));
        yield printed(succeeded, Limits.table(settings, true));
      }
      case PUBLISH -> true;
    };
  }

  private static boolean printed(boolean succeeded, String tables) {
    System.out.print("\n" + tables);
    return succeeded;
  }
}
