package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import java.util.List;
import java.util.Locale;

/** Every ratio of the tables as an SVG bar chart, on a logarithmic axis that starts at level. */
final class Chart {
  static final String TITLE = "How many times better isam4j does than the best peer";

  private static final int WIDTH = 960;
  private static final int TOP = 70;
  private static final int AXIS_LEFT = 360;
  private static final int BAR_PITCH = 13;
  private static final int GROUP_GAP = 9;
  private static final int PIXELS_PER_DOUBLING = 60;
  private static final double LOWEST = 1.0 / 32;
  private static final double HIGHEST = 16;
  private static final List<String> SERIES =
      List.of("ids", "records", "words", "urls", "devanagari", "ycsb");
  private static final List<String> COLOURS =
      List.of("#0072b2", "#e69f00", "#009e73", "#56b4e9", "#d55e00", "#cc79a7");

  private final StringBuilder shapes = new StringBuilder();

  private Chart() {}

  static String of(Results results) {
    Chart chart = new Chart();
    int y = TOP;
    for (Row row : Row.values()) {
      List<Outcome> outcomes =
          Outcome.all(results, row).stream().filter(it -> it.ratio().isPresent()).toList();
      y = outcomes.isEmpty() ? y : chart.group(row, outcomes, y);
    }
    return chart.document(y);
  }

  /** Draws one row's bars from {@code top} down, and returns where the next row starts. */
  private int group(Row row, List<Outcome> outcomes, int top) {
    String title =
        (row.isYcsb() ? "YCSB " : "")
            + row.title().replace("`", "")
            + (row.yardstick().isPresent() ? ", against " + outcomes.get(0).against() : "");
    text(AXIS_LEFT - 10, top + outcomes.size() * BAR_PITCH / 2 + 3, "text-anchor='end'", title);
    int y = top;
    for (Outcome outcome : outcomes) {
      double ratio = outcome.ratio().orElseThrow();
      int end = x(ratio);
      String colour = COLOURS.get(SERIES.indexOf(outcome.own().cell().dataName()));
      rectangle(Math.min(x(1), end), y, Math.abs(end - x(1)), BAR_PITCH - 2, colour);
      text(Math.max(end, x(1)) + 6, y + 10, "font-size='11'", Figures.of(ratio) + "×");
      y += BAR_PITCH;
    }
    return y + GROUP_GAP;
  }

  private String document(int bottom) {
    Chart frame = new Chart();
    frame.rectangle(0, 0, WIDTH, bottom + 30, "#fff");
    frame.text(16, 26, "font-size='16'", TITLE);
    for (int i = 0; i < SERIES.size(); i++) {
      frame.rectangle(AXIS_LEFT + 90 * i, 42, 11, 11, COLOURS.get(i));
      frame.text(AXIS_LEFT + 90 * i + 16, 52, "", SERIES.get(i));
    }
    for (double ratio = LOWEST; ratio <= HIGHEST; ratio *= 2) {
      frame.rectangle(x(ratio), TOP - 5, 1, bottom - TOP + 5, ratio == 1 ? "#666" : "#ddd");
      frame.text(
          x(ratio),
          bottom + 16,
          "text-anchor='middle'",
          ratio < 1 ? "1/" + Math.round(1 / ratio) : Math.round(ratio) + "×");
    }
    return String.format(
        Locale.ROOT,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%1$d' height='%2$d' viewBox='0 0 %1$d %2$d'"
            + " font-family='sans-serif' font-size='12' fill='#222'>\n%3$s%4$s</svg>\n",
        WIDTH,
        bottom + 30,
        frame.shapes,
        shapes);
  }

  private static int x(double ratio) {
    double doublings = Math.log(Math.max(LOWEST, Math.min(HIGHEST, ratio)) / LOWEST) / Math.log(2);
    return AXIS_LEFT + (int) Math.round(doublings * PIXELS_PER_DOUBLING);
  }

  private void rectangle(int x, int y, int width, int height, String colour) {
    shapes.append("<rect x='" + x + "' y='" + y + "' width='" + width + "' height='" + height);
    shapes.append("' fill='" + colour + "'/>\n");
  }

  private void text(int x, int y, String attributes, String content) {
    shapes.append("<text x='" + x + "' y='" + y + "' " + attributes + ">" + content + "</text>\n");
  }
}
