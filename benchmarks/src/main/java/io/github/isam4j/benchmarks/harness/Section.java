package io.github.isam4j.benchmarks.harness;

import java.util.List;

/**
 * What a benchmark with a peer has to publish.
 *
 * @param conditions names the peer and the data, as a phrase that begins with "beside"
 * @param charted every comparison that was made
 * @param summarized the comparisons that a user would decide by
 * @param tables all figures, as Markdown
 */
public record Section(
    String conditions, List<Ratios> charted, List<Ratios> summarized, String tables) {
  /** Leaves out the kinds of work in which nothing has been compared. */
  public Section {
    charted = charted.stream().filter(ratios -> !ratios.values().isEmpty()).toList();
    summarized = summarized.stream().filter(ratios -> !ratios.values().isEmpty()).toList();
  }
}
