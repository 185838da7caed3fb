package io.github.isam4j.cli;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Locale;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * Suggests a code page for a file that is not in the expected encoding. A detector is often wrong
 * among related code pages, so the user sees the line as it would read, and decides.
 */
final class EncodingHint {
  private static final int SAMPLE_BYTES = 64 * 1024;
  private static final int SHOWN_CHARS = 70;
  private static final String COMMONEST = "windows-1252";

  /** On less, the detector's statistics mean little. */
  private static final int MIN_FOREIGN_BYTES = 32;

  private EncodingHint() {}

  /** A sentence with the space before it, or nothing if the file cannot be read again. */
  static String about(Path file, long position) {
    try (var in = new RandomAccessFile(file.toFile(), "r")) {
      byte[] sample = new byte[(int) Math.max(0, Math.min(SAMPLE_BYTES, in.length() - position))];
      in.seek(position);
      in.readFully(sample);
      String name = guess(sample);
      String text = new String(sample, Charset.forName(name));
      return text.indexOf('\0') >= 0
          ? ""
          : " With --encoding " + name + " it would read \"" + aroundFirstAccent(text) + "\".";
    } catch (IOException e) {
      return "";
    }
  }

  private static String guess(byte[] sample) {
    int foreign = 0;
    for (byte b : sample) {
      foreign += b < 0 ? 1 : 0;
    }
    var detector = new UniversalDetector();
    detector.handleData(sample, 0, sample.length);
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    // The two differ in little but their capitals, and only one is still in use.
    name = "MACCYRILLIC".equalsIgnoreCase(name) ? "windows-1251" : name;
    return foreign >= MIN_FOREIGN_BYTES && name != null && Charset.isSupported(name)
        ? name.toLowerCase(Locale.ROOT)
        : COMMONEST;
  }

  private static String aroundFirstAccent(String text) {
    String line =
        text.lines().filter(l -> l.chars().anyMatch(c -> c > 0x7F)).findFirst().orElse("");
    int accent = (int) line.chars().takeWhile(c -> c <= 0x7F).count();
    int from = Math.max(0, accent - SHOWN_CHARS / 2);
    return line.substring(from, Math.min(line.length(), from + SHOWN_CHARS));
  }
}
