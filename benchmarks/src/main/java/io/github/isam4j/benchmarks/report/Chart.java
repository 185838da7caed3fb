package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Section;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Every ratio as a dot on a logarithmic axis, in SVG. Each benchmark has a panel, which is a nested
 * picture, so that it can be drawn anew while the others are kept.
 */
final class Chart {
  private static final Pattern PANEL =
      Pattern.compile("<svg id='(\\w+)' y='\\d+' height='(\\d+)'>\n(.*?)</svg>\n", Pattern.DOTALL);

  private static final int WIDTH = 1000;
  private static final int TOP = 56;
  private static final int PANEL_TOP = 62;
  private static final int LINE_PITCH = 18;
  private static final int AXIS_LEFT = 470;
  private static final int PIXELS_PER_DOUBLING = 42;
  private static final double LOWEST = 1.0 / 32;
  private static final double HIGHEST = 16;
  private static final String AHEAD = "#0072b2";
  private static final String BEHIND = "#d55e00";

  private record Panel(int height, String shapes) {}

  private final Map<Benchmark, Panel> panels = new EnumMap<>(Benchmark.class);

  /** Starts with the panels of a chart that was drawn earlier, which may be empty. */
  Chart(String earlier) {
    for (Matcher panel = PANEL.matcher(earlier); panel.find(); ) {
      panels.put(
          Names.parse(Benchmark.class, panel.group(1)),
          new Panel(Integer.parseInt(panel.group(2)), panel.group(3)));
    }
  }

  void draw(Benchmark benchmark, Section section) {
    int bottom = PANEL_TOP + section.charted().size() * LINE_PITCH;
    var shapes =
        new StringBuilder(text(16, 20, "font-size='15' font-weight='bold'", benchmark.title));
    String conditions = "B" + section.conditions().substring(1) + "." + Overview.caveat(section);
    shapes.append(text(16, 38, "fill='#555'", conditions));
    for (int line = 0; line < section.charted().size(); line += 2) {
      shapes.append(
          rectangle(16, PANEL_TOP + line * LINE_PITCH, WIDTH - 32, LINE_PITCH, "#f4f4f4"));
    }
    for (double ratio = LOWEST; ratio <= HIGHEST; ratio *= 2) {
      String label = ratio < 1 ? "1/" + Math.round(1 / ratio) : Math.round(ratio) + "×";
      shapes.append(text(x(ratio), PANEL_TOP - 5, "text-anchor='middle' font-size='11'", label));
      shapes.append(
          rectangle(x(ratio), PANEL_TOP, 1, bottom - PANEL_TOP, ratio == 1 ? "#444" : "#ddd"));
    }
    int y = PANEL_TOP + LINE_PITCH / 2;
    for (Ratios ratios : section.charted()) {
      shapes.append(line(ratios, y));
      y += LINE_PITCH;
    }
    panels.put(benchmark, new Panel(bottom + 14, shapes.toString()));
  }

  private static String line(Ratios ratios, int y) {
    var shapes = new StringBuilder();
    shapes.append(text(AXIS_LEFT - 12, y + 4, "text-anchor='end'", ratios.work().replace("`", "")));
    shapes.append(
        rectangle(x(ratios.least()), y - 1, x(ratios.most()) - x(ratios.least()), 2, "#aaa"));
    for (double ratio : ratios.values()) {
      shapes.append(
          "<circle cx='%s' cy='%s' r='4' fill='%s'/>\n"
              .formatted(x(ratio), y, ratio < 1 ? BEHIND : AHEAD));
    }
    return shapes + text(x(HIGHEST) + 16, y + 4, "", ratios.range());
  }

  String svg() {
    var shapes = new StringBuilder();
    shapes.append(
        text(
            16,
            26,
            "font-size='17'",
            "The peer's cost divided by isam4j's: right of 1×, isam4j is ahead"));
    shapes.append(
        text(
            16,
            44,
            "fill='#555'",
            "Each dot is one data set or case. A ratio beyond the axis is drawn at its end."));
    int y = TOP;
    for (Map.Entry<Benchmark, Panel> entry : panels.entrySet()) {
      Panel panel = entry.getValue();
      shapes.append(
          "<svg id='%s' y='%s' height='%s'>\n%s</svg>\n"
              .formatted(Names.of(entry.getKey()), y, panel.height(), panel.shapes()));
      y += panel.height();
    }
    return ("<svg xmlns='http://www.w3.org/2000/svg' width='%1$s' height='%2$s' viewBox='0 0 %1$s %2$s'"
            + " font-family='sans-serif' font-size='12' fill='#222'>\n%3$s%4$s</svg>\n")
        .formatted(WIDTH, y, rectangle(0, 0, WIDTH, y, "#fff"), shapes);
  }

  private static int x(double ratio) {
    double doublings = Math.log(Math.max(LOWEST, Math.min(HIGHEST, ratio)) / LOWEST) / Math.log(2);
    return AXIS_LEFT + (int) Math.round(doublings * PIXELS_PER_DOUBLING);
  }

  private static String rectangle(int x, int y, int width, int height, String colour) {
    return "<rect x='%s' y='%s' width='%s' height='%s' fill='%s'/>\n"
        .formatted(x, y, width, height, colour);
  }

  private static String text(int x, int y, String attributes, String content) {
    return "<text x='%s' y='%s' %s>%s</text>\n".formatted(x, y, attributes, content);
  }
}
