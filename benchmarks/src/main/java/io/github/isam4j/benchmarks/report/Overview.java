package io.github.isam4j.benchmarks.report;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Section;

/** A benchmark in a few lines: where isam4j is ahead, where it is level, and where it is behind. */
final class Overview {
  /** Costs that are within this factor of each other count as level. */
  private static final double MARGIN = 1.05;

  private static final int LINE_LENGTH = 105;

  private enum Standing {
    AHEAD("Ahead"),
    MIXED("Level, or it depends on the case"),
    BEHIND("Behind");

    final String title;

    Standing(String title) {
      this.title = title;
    }

    static Standing of(Ratios ratios) {
      if (ratios.least() > MARGIN) {
        return AHEAD;
      }
      return ratios.most() < 1 / MARGIN ? BEHIND : MIXED;
    }
  }

  private Overview() {}

  /** Whether isam4j is behind in any case. */
  static boolean hasLoss(Ratios ratios) {
    return ratios.least() < 1 / MARGIN;
  }

  /** A sentence with the conditions, and a list. */
  static String of(String title, Section section) {
    var text = new StringBuilder();
    text.append(
        wrapped("**%s**, %s.%s".formatted(title, section.conditions(), caveat(section)), ""));
    text.append('\n');
    for (Standing standing : Standing.values()) {
      String works =
          section.summarized().stream()
              .filter(ratios -> Standing.of(ratios) == standing)
              .map(ratios -> uncapitalized(ratios.work()) + " (" + ratios.range() + ")")
              .collect(joining("; "));
      text.append(works.isEmpty() ? "" : wrapped("- " + standing.title + ": " + works + ".", "  "));
    }
    return text.toString();
  }

  /** A sentence, after a space, if any figure comes from too few JVMs. */
  static String caveat(Section section) {
    long few = section.charted().stream().filter(it -> it.jvms() < Form.FULL.rounds()).count();
    String subject = few == section.charted().size() ? "The figures" : "Some figures";
    return few == 0 ? "" : " " + subject + " come from fewer than three JVMs.";
  }

  /** Breaks a paragraph into lines. Those after the first get the indent. */
  static String wrapped(String paragraph, String indent) {
    String lines = paragraph.replaceAll("(.{1," + LINE_LENGTH + "})( |$)", "$1\n" + indent);
    return lines.stripTrailing() + "\n";
  }

  /** Leaves an abbreviation as it is. */
  private static String uncapitalized(String title) {
    return Character.isUpperCase(title.charAt(1))
        ? title
        : Character.toLowerCase(title.charAt(0)) + title.substring(1);
  }
}
