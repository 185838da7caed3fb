package io.github.isam4j.format;

import io.github.isam4j.storage.PageLayout;
import java.util.HexFormat;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All it takes to find a segment and check its pages. This file decides every segment's name.
 *
 * @param salt random, so that no other segment's pages pass this one's checksums, not even those of
 *     a segment with the same name in a copy of the index
 */
public record SegmentId(String name, int pageBytes, long salt) {
  public static final SegmentId MANIFEST =
      new SegmentId("manifest.isam", PageLayout.MIN_PAGE_BYTES, 0);
  public static final SegmentId NEXT_MANIFEST =
      new SegmentId("manifest-next.isam", PageLayout.MIN_PAGE_BYTES, 0);

  /** The revision of a new index's manifest. Its prime area is always empty. */
  public static final long FIRST_REVISION = 1;

  // The kinds of segment. A level whose number is known is named by levelKind.
  public static final String LAST_LEVEL = "lastlevel";
  public static final String FILTER = "filter";
  public static final String DICTIONARY = "dictionary";
  public static final String OVERFLOW = "overflow";
  public static final String OVERFLOW_COPY = "overflowcopy";
  public static final String CHECKPOINT = "checkpoint";
  private static final String SPARE = "spare";
  private static final String UNFINISHED = "unfinished";

  private static final Set<String> KINDS =
      Stream.concat(
              Stream.of(
                  LAST_LEVEL,
                  FILTER,
                  DICTIONARY,
                  OVERFLOW,
                  OVERFLOW_COPY,
                  CHECKPOINT,
                  SPARE,
                  UNFINISHED),
              IntStream.range(0, 10).mapToObj(SegmentId::levelKind))
          .collect(Collectors.toUnmodifiableSet());
  private static final String SUFFIX = ".isam";
  private static final int MAX_REVISION_DIGITS = 18;
  private static final Pattern OF_RUN = Pattern.compile("run-[0-9a-f]{16}\\.isam");

  private static final Set<String> BYSTANDERS =
      Set.of("lost+found", "Thumbs.db", "desktop.ini", "System Volume Information", "$RECYCLE.BIN");

  public PageLayout layout() {
    return new PageLayout(pageBytes, salt);
  }

  public static String levelKind(int level) {
    return "level" + level;
  }

  /**
   * A copy of one revision of the manifest. It has a salt of its own. Otherwise a spare that was
   * renamed to the manifest's name would be accepted, and later commits would be lost.
   */
  public static SegmentId spareManifest(long revision) {
    return new SegmentId(nameOf(revision, SPARE, 0), PageLayout.MIN_PAGE_BYTES, 1L << 32);
  }

  /** An empty segment that marks a directory as the unfinished first backup of an index. */
  public static SegmentId unfinishedBackupOf(UUID indexId) {
    long number = (indexId.getMostSignificantBits() ^ indexId.getLeastSignificantBits()) >>> 1;
    return new SegmentId(
        nameOf(FIRST_REVISION + 1, UNFINISHED, number), PageLayout.MIN_PAGE_BYTES, 0);
  }

  /** A new temporary segment, such as a sort run. */
  public static SegmentId run(int pageBytes) {
    long salt = ThreadLocalRandom.current().nextLong();
    return new SegmentId("run-" + HexFormat.of().toHexDigits(salt) + SUFFIX, pageBytes, salt);
  }

  public static String nameOf(long revision, String kind, long number) {
    return "g" + revision + "-" + kind + "-" + number + SUFFIX;
  }

  public static long newSalt() {
    UUID random = UUID.randomUUID();
    return random.getMostSignificantBits() ^ random.getLeastSignificantBits();
  }

  /** Whether an index would give a segment this name. Anything else is somebody else's file. */
  public static boolean isOurs(String name) {
    return name.equals(MANIFEST.name)
        || name.equals(NEXT_MANIFEST.name)
        || isRun(name)
        || revisionOf(name) > 0;
  }

  static boolean isRun(String name) {
    return name.startsWith("run-") && OF_RUN.matcher(name).matches();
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
    return name.contains("level") || name.contains(FILTER) || name.contains(DICTIONARY);
  }

  /** Returns the revision of the manifest for which a segment of this name was written, or 0. */
  public static long revisionOf(String name) {
    // By hand, since each open and each step asks this several times of every name.
    int revisionEnd = name.indexOf('-');
    int kindEnd = name.lastIndexOf('-');
    boolean matches =
        name.startsWith("g")
            && name.endsWith(SUFFIX)
            && revisionEnd < kindEnd
            && revisionEnd <= 1 + MAX_REVISION_DIGITS
            && isNumber(name, 1, revisionEnd)
            && isNumber(name, kindEnd + 1, name.length() - SUFFIX.length())
            && KINDS.contains(name.substring(revisionEnd + 1, kindEnd));
    return matches ? Long.parseLong(name, 1, revisionEnd, 10) : 0;
  }

  private static boolean isNumber(String text, int from, int to) {
    int end = from;
    while (end < to && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return from < end && end == to;
  }

  public void write(ByteSink out) {
    out.writeString(name).writeVarint(pageBytes).writeLong(salt);
  }

  public static SegmentId read(StreamReader in) {
    String name = in.readString();
    if (revisionOf(name) == 0) {
      throw in.corrupt("expected the name of a segment, found other text");
    }
    return new SegmentId(name, readPageBytes(in), in.readLong());
  }

  public static int readPageBytes(StreamReader in) {
    long bytes = in.readVarint("a page size", PageLayout.MIN_PAGE_BYTES, PageLayout.MAX_PAGE_BYTES);
    if (Long.bitCount(bytes) != 1) {
      throw in.corrupt("expected a page size, found " + bytes);
    }
    return (int) bytes;
  }
}
