package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * The code pages that may be right for a file that is not UTF-8. Where several are, the user sees a
 * line as it would read in each, and decides.
 *
 * @param sample lines of the file that are not ASCII
 * @param candidates the likeliest first
 * @param obstacle why no code page can be right, or else empty
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
record EncodingGuess(byte[] sample, List<String> candidates, boolean isSure, String obstacle) {
  private static final int SAMPLE_BYTES = 1 << 20;
  private static final int SHOWN_CHARS = 70;

  /** On less, the detector's statistics mean little. */
  private static final int MIN_FOREIGN_BYTES = 32;

  /**
   * The detector's answers for which Windows has a code page that is a superset, or far commoner.
   */
  private static final Map<String, String> WINDOWS =
      Map.of(
          "SHIFT_JIS",
          "windows-31j",
          "EUC-KR",
          "x-windows-949",
          "BIG5",
          "x-windows-950",
          "MACCYRILLIC",
          "windows-1251",
          "TIS-620",
          "x-windows-874");

  /** The file is valid UTF-8 up to the position, where a line begins that is not. */
  static EncodingGuess of(Path file, long position) {
    String bytes = new String(wholeLines(file, position), ISO_8859_1);
    if (bytes.isEmpty() || bytes.indexOf('\0') >= 0) {
      return new EncodingGuess(new byte[0], List.of(), false, "");
    }
    List<String> lines = bytes.lines().filter(line -> !isAscii(line)).toList();
    byte[] sample = String.join("\n", lines).getBytes(ISO_8859_1);
    long utf8Lines = lines.stream().filter(line -> isUtf8(line.getBytes(ISO_8859_1))).count();
    // A short line in a code page of Asia is now and then valid UTF-8 by chance.
    if (10 * utf8Lines > lines.size() || isMostlyUtf8(sample) || hasUtf8Before(file, position)) {
      return new EncodingGuess(
          sample,
          List.of(),
          false,
          " Other text in the file is UTF-8, so no one encoding fits. Correct this line.");
    }
    List<String> latin = CodePages.latinReadings(sample);
    long foreign = bytes.chars().filter(c -> c > 0x7F).count();
    if (!latin.isEmpty() && (!CodePages.isRare(latin.get(0)) || foreign >= MIN_FOREIGN_BYTES)) {
      return new EncodingGuess(sample, latin, latin.size() == 1, "");
    }
    Set<String> others = new LinkedHashSet<>();
    String detected = detect(sample);
    others.add(detected);
    others.addAll(CodePages.OTHER_SCRIPTS);
    others.removeIf(name -> !isOtherScript(sample, name));
    boolean isSure = others.contains(detected) && foreign >= MIN_FOREIGN_BYTES;
    others.addAll(latin);
    if (others.isEmpty() && 4 * foreign < sample.length) {
      others.addAll(List.of("windows-1252", "windows-1250")); // A few signs among Latin words.
    }
    return new EncodingGuess(sample, List.copyOf(others), isSure, "");
  }

  /** What a file shows by itself: UTF-8, or else a guess. There are no candidates for ASCII. */
  static EncodingGuess of(Path file) {
    long at = 0;
    byte[] lines = wholeLines(file, at);
    while (lines.length > 0 && isAscii(new String(lines, ISO_8859_1))) {
      at += lines.length;
      lines = wholeLines(file, at);
    }
    return lines.length > 0 && isUtf8(lines)
        ? new EncodingGuess(lines, List.of("UTF-8"), true, "")
        : of(file, at);
  }

  /** Whether there are candidates, and each of them reads the file otherwise than this charset. */
  boolean speaksAgainst(Charset charset) {
    String text = new String(sample, charset);
    return !candidates.isEmpty()
        && candidates.stream().noneMatch(name -> text.equals(CodePages.decode(sample, name)));
  }

  Optional<Charset> sure() {
    return isSure ? Optional.of(Charset.forName(candidates.get(0))) : Optional.empty();
  }

  /** For a guess that is sure. */
  String verdict() {
    return "The file is not UTF-8, and is read as %s, as in \"%s\". If that is wrong, name the encoding with --encoding."
        .formatted(candidates.get(0), preview(candidates.get(0)));
  }

  /** What to add to a message: a line for each candidate, or the obstacle, or nothing. */
  String hint() {
    return obstacle
        + candidates.stream()
            .map(
                name -> "\n  With --encoding " + name + " it would read \"" + preview(name) + "\".")
            .collect(Collectors.joining());
  }

  private String preview(String name) {
    String line = new String(sample, Charset.forName(name)).lines().findFirst().orElse("");
    int accent = (int) line.chars().takeWhile(c -> c <= 0x7F).count();
    int from = Math.max(0, accent - SHOWN_CHARS / 2);
    return line.substring(from, Math.min(line.length(), from + SHOWN_CHARS));
  }

  /** Empty if the detector has no answer. */
  private static String detect(byte[] sample) {
    var detector = new UniversalDetector();
    detector.handleData(sample, 0, sample.length);
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    return name == null || !Charset.isSupported(WINDOWS.getOrDefault(name, name))
        ? ""
        : Charset.forName(WINDOWS.getOrDefault(name, name)).name();
  }

  private static boolean isOtherScript(byte[] sample, String name) {
    String text = name.isEmpty() ? null : CodePages.decode(sample, name);
    return text != null && CodePages.isOtherScript(text);
  }

  private static boolean hasUtf8Before(Path file, long position) {
    for (long at = 0; at < position; at += SAMPLE_BYTES) {
      if (!isAscii(new String(read(file, at, position - at), ISO_8859_1))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isMostlyUtf8(byte[] bytes) {
    return new String(bytes, UTF_8).chars().map(c -> c == 0xFFFD ? -1 : c > 0x7F ? 1 : 0).sum() > 0;
  }

  private static boolean isUtf8(byte[] bytes) {
    return CodePages.decode(bytes, "UTF-8") != null;
  }

  private static boolean isAscii(String text) {
    return text.chars().allMatch(c -> c < 0x80);
  }

  /** A sample that does not end inside a character, unless it has no line end. */
  private static byte[] wholeLines(Path file, long position) {
    byte[] bytes = read(file, position, SAMPLE_BYTES);
    int length = bytes.length;
    while (bytes.length == SAMPLE_BYTES && length > 0 && bytes[length - 1] != '\n') {
      length--;
    }
    return length == 0 ? bytes : Arrays.copyOf(bytes, length);
  }

  /** Nothing if the file cannot be read again. */
  private static byte[] read(Path file, long position, long maxBytes) {
    Interruption.check();
    try (var in = new RandomAccessFile(file.toFile(), "r")) {
      long length = Math.min(Math.min(SAMPLE_BYTES, maxBytes), in.length() - position);
      byte[] bytes = new byte[(int) Math.max(0, length)];
      in.seek(position);
      in.readFully(bytes);
      return bytes;
    } catch (IOException e) {
      return new byte[0];
    }
  }
}
