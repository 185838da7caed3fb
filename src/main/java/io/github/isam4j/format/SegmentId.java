package io.github.isam4j.format;

import io.github.isam4j.storage.PageLayout;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** All it takes to find a segment and check its pages. This file decides every segment's name. */
public record SegmentId(String name, PageLayout layout) {
  private static final PageLayout MANIFEST_LAYOUT = new PageLayout(PageLayout.MIN_PAGE_BYTES, 0);

  /** Another salt, lest a spare under the manifest's name pass for it, and undo commits. */
  private static final PageLayout SPARE_LAYOUT =
      new PageLayout(PageLayout.MIN_PAGE_BYTES, 1L << 32);

  public static final SegmentId MANIFEST = new SegmentId("manifest.isam", MANIFEST_LAYOUT);
  public static final SegmentId NEXT_MANIFEST =
      new SegmentId("manifest-next.isam", MANIFEST_LAYOUT);

  private static final Pattern OF_GENERATION =
      Pattern.compile("g(\\d{1,18})-(?:level\\d|filter|overflow|checkpoint|spare)-\\d+\\.isam");
  private static final Pattern OF_RUN = Pattern.compile("run-[0-9a-f]{16}\\.isam");

  private static final Set<String> BYSTANDERS =
      Set.of("lost+found", "Thumbs.db", "desktop.ini", "System Volume Information", "$RECYCLE.BIN");

  /** A copy of a generation's first manifest. It can be read without knowing the salt. */
  public static SegmentId spareManifest(long generation) {
    return new SegmentId("g" + generation + "-spare-0.isam", SPARE_LAYOUT);
  }

  /** A new sort run. */
  public static SegmentId run(int pageBytes) {
    long salt = ThreadLocalRandom.current().nextLong();
    return new SegmentId("run-%016x.isam".formatted(salt), new PageLayout(pageBytes, salt));
  }

  static SegmentId inGeneration(GenerationId generation, String kind, long number) {
    String name = "g" + generation.number() + "-" + kind + "-" + number + ".isam";
    long salt = generation.salt() + ((long) name.hashCode() << Integer.SIZE);
    return new SegmentId(name, new PageLayout(generation.pageBytes(), salt));
  }

  /** Whether an index would give a segment this name. Anything else is somebody else's file. */
  public static boolean isOurs(String name) {
    return name.equals(MANIFEST.name)
        || name.equals(NEXT_MANIFEST.name)
        || isRun(name)
        || generationOf(name) > 0;
  }

  static boolean isRun(String name) {
    return OF_RUN.matcher(name).matches();
  }

  /**
   * Whether a directory with only such files counts as empty: hidden files such as {@code
   * .gitkeep}, and what operating systems leave on a new volume.
   */
  public static boolean isBystander(String name) {
    return name.startsWith(".") || BYSTANDERS.contains(name);
  }

  /** Whether a segment of ours is part of a prime area. */
  public static boolean isOfPrimeArea(String name) {
    return name.contains("-level") || name.contains("-filter-");
  }

  /** Returns the number of the generation that a segment of this name is part of, or 0. */
  public static long generationOf(String name) {
    Matcher matcher = OF_GENERATION.matcher(name);
    return matcher.matches() ? Long.parseLong(matcher.group(1)) : 0;
  }
}
