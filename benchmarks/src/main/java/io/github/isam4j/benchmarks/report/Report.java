package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.changes.Changes;
import io.github.isam4j.benchmarks.compression.Compression;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.large.Large;
import io.github.isam4j.benchmarks.limits.Limits;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Results;
import java.nio.file.Path;
import java.util.List;

/** Writes saved results where people read them. */
public final class Report {
  private static final String CHART = "performance.svg";

  private static final String LEGEND =
      """
      In every figure less is better. A ratio is the figure that the last column names, divided by isam4j's,
      so above 1 isam4j is ahead. An empty cell is work that the store [was not given](#stores).

      | Mark | Meaning |
      | --- | --- |
      | ±*n*% | Half the 95% confidence interval of the mean over the JVMs. |
      | ‡ | The figure comes from fewer than three JVMs. |
      | † | The two figures of the ratio come from different runs. |
      """;

  private final Settings settings;
  private final Results results;

  public Report(Settings settings) {
    this.settings = settings;
    results = new Results(settings.results());
  }

  /** Notes this machine and today as where and when the comparison's figures were taken. */
  public static void stamp(Settings settings) {
    TextFiles.write(settings.results().resolve("machine.txt"), Machine.describe(settings));
  }

  /** The lines of the tables that {@code cells} lie in, with their targets. */
  public String tables(List<Cell> cells) {
    return Tables.of(settings, results, cells, true);
  }

  /** Writes the comparison and its chart beside the samples. */
  public void save() {
    TextFiles.write(settings.results().resolve("report.md"), comparison());
    TextFiles.write(settings.results().resolve(CHART), Chart.of(results));
  }

  /** Rewrites each generated section of {@code performance.md} for which there are results. */
  public void publish(Path docs) {
    Path page = docs.resolve("performance.md");
    String text = TextFiles.read(page);
    String limits = Limits.table(settings, false);
    String large = Large.table(settings);
    String changes = Changes.tables(settings);
    String compression = Compression.table(settings);
    if (results.lastRun().isEmpty() && (compression + limits + changes + large).isEmpty()) {
      throw new IllegalArgumentException("There are no results in " + settings.results());
    }
    if (results.lastRun().isPresent()) {
      text = withSection(text, "comparison", comparison());
      TextFiles.write(docs.resolve(CHART), Chart.of(results));
    }
    text = compression.isEmpty() ? text : withSection(text, "compression", compression);
    text = changes.isEmpty() ? text : withSection(text, "changes", changes);
    text = large.isEmpty() ? text : withSection(text, "large", large);
    TextFiles.write(page, limits.isEmpty() ? text : withSection(text, "limits", limits));
  }

  private String comparison() {
    return TextFiles.read(settings.results().resolve("machine.txt"))
        + "\n\n"
        + LEGEND
        + "\n!["
        + Chart.TITLE
        + "]("
        + CHART
        + ")\n\n"
        + Tables.of(settings, results, Cell.all(), false)
        + "### Where a peer wins\n\n"
        + Tables.peerWins(results);
  }

  private static String withSection(String page, String name, String content) {
    String opening = "<!-- generated: " + name + " -->\n";
    int start = page.indexOf(opening);
    int end = page.indexOf("<!-- end: " + name + " -->");
    if (start < 0 || end < start) {
      throw new IllegalArgumentException("performance.md lacks the marks of the section " + name);
    }
    return page.substring(0, start) + opening + "\n" + content + "\n" + page.substring(end);
  }
}
