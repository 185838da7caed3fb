package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Section;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.limits.Limits;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Results;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Writes saved results where people read them. */
public final class Report {
  private static final String CHART = "performance.svg";

  private final Settings settings;

  public Report(Settings settings) {
    this.settings = settings;
  }

  /** The lines of the comparison's tables that {@code cells} lie in, with their targets. */
  public String tables(List<Cell> cells) {
    return Tables.of(settings, new Results(settings.results()), cells, true);
  }

  /**
   * Rewrites what each benchmark with saved results has in {@code performance.md}, in the chart,
   * and in the README beside {@code docs}, if there is one. What the others have is kept.
   *
   * @return the names of the benchmarks that were published
   */
  public List<String> publish(Path docs) {
    Path readmeFile = docs.toAbsolutePath().normalize().resolveSibling("README.md");
    Page page = new Page(docs.resolve("performance.md"));
    Chart chart = new Chart(TextFiles.read(docs.resolve(CHART)));
    List<String> published = new ArrayList<>();
    for (Benchmark benchmark : Benchmark.values()) {
      Section section = benchmark.section(settings);
      if (!section.charted().isEmpty()) {
        page.replace("summary of " + Names.of(benchmark), Overview.of(benchmark.title, section));
        page.replace(Names.of(benchmark), section.tables());
        chart.draw(benchmark, section);
        published.add(Names.of(benchmark));
      }
    }
    String limits = Limits.table(settings, false);
    if (!limits.isEmpty()) {
      page.replace("limits", limits);
      published.add("limits");
    }
    if (published.isEmpty()) {
      throw new IllegalArgumentException(
          "There are no results to publish in " + settings.results());
    }
    if (Files.exists(readmeFile)) {
      publishIn(new Page(readmeFile));
    }
    page.save();
    TextFiles.write(docs.resolve(CHART), chart.svg());
    return published;
  }

  private void publishIn(Page readme) {
    String headline = new InCache(settings).headline();
    if (!headline.isEmpty()) {
      readme.replace("comparison", headline);
    }
    Section large = Benchmark.LARGE.section(settings);
    if (!large.charted().isEmpty()) {
      readme.replace("large", Overview.of(Benchmark.LARGE.title, large));
    }
    readme.save();
  }
}
