package io.github.isam4j.flatfile.scan;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;

/**
 * A charset as a scanner needs it: which code units are ASCII characters. That lets records be
 * found in the file's own bytes, where a decoding reader would lose their positions.
 */
final class CodeUnits {
  /** A unit that is not ASCII, or part of such a character. */
  static final int FOREIGN = 0x80;

  /** A byte after which one that looks like ASCII may be the second half of a character. */
  static final int LEAD = 0x81;

  private final Charset charset;
  private final int unitBytes;
  private final boolean bigEndian;

  /** For each unit below 256: its ASCII character, {@link #FOREIGN} or {@link #LEAD}. */
  private final byte[] characters = new byte[256];

  /** Takes a charset that {@link #isScannable}, and whose name gives its byte order. */
  CodeUnits(Charset charset) {
    this.charset = charset;
    this.unitBytes = unitBytes(charset);
    this.bigEndian = charset.name().endsWith("BE");
    for (int unit = 0; unit < characters.length; unit++) {
      characters[unit] = (byte) Math.min(unit, FOREIGN);
    }
    if (unitBytes == 1 && !charset.equals(UTF_8)) {
      learnCodePage();
    }
  }

  static int unitBytes(Charset charset) {
    String name = charset.name();
    return name.contains("UTF-16") ? 2 : name.contains("UTF-32") ? 4 : 1;
  }

  /** With shift states, a record could not be decoded without those before it. */
  static boolean isScannable(Charset charset) {
    if (unitBytes(charset) > 1) {
      return true;
    }
    return charset.canEncode()
        && !charset.name().contains("2022")
        && "\n".getBytes(charset).length == 1
        && "一一".getBytes(charset).length == 2 * "一".getBytes(charset).length;
  }

  /** The Unicode charset with units of this size, in this order. */
  static Charset unicode(int unitBytes, boolean bigEndian) {
    return switch (unitBytes) {
      case 1 -> UTF_8;
      case 2 -> bigEndian ? UTF_16BE : UTF_16LE;
      default -> Charset.forName(bigEndian ? "UTF-32BE" : "UTF-32LE");
    };
  }

  private void learnCodePage() {
    boolean asciiTrails = false;
    for (int unit = 0; unit < characters.length; unit++) {
      var in = ByteBuffer.wrap(new byte[] {(byte) unit});
      var out = CharBuffer.allocate(2);
      boolean incomplete = !charset.newDecoder().decode(in, out, false).isError();
      if (out.position() == 1) {
        characters[unit] = (byte) Math.min(out.get(0), FOREIGN);
      } else {
        characters[unit] = (byte) (incomplete ? LEAD : FOREIGN);
        byte[] pair = {(byte) unit, '|'};
        asciiTrails |= isValid(pair, 0, 2) && new String(pair, charset).length() == 1;
      }
    }
    if (!asciiTrails) {
      // As in EUC-JP, whose characters of three bytes would put a scanner of pairs out of step.
      for (int unit = 0; unit < characters.length; unit++) {
        characters[unit] = (byte) Math.min(characters[unit] & 0xFF, FOREIGN);
      }
    }
  }

  Charset charset() {
    return charset;
  }

  int unitBytes() {
    return unitBytes;
  }

  /** The ASCII character of the unit at an offset, or {@link #FOREIGN} or {@link #LEAD}. */
  int characterAt(byte[] bytes, int offset) {
    if (unitBytes == 1) {
      return characters[bytes[offset] & 0xFF] & 0xFF;
    }
    int unit = 0;
    for (int i = 0; i < unitBytes; i++) {
      unit = unit << 8 | (bytes[offset + (bigEndian ? i : unitBytes - 1 - i)] & 0xFF);
    }
    return unit >= 0 && unit < FOREIGN ? unit : FOREIGN;
  }

  /** Tells for each byte whether a scanner that looks for these characters must stop at it. */
  boolean[] stopsAt(String wanted) {
    boolean[] stops = new boolean[characters.length];
    Arrays.fill(stops, true);
    for (int unit = 0; unitBytes == 1 && unit < stops.length; unit++) {
      int character = characters[unit] & 0xFF;
      stops[unit] = character >= FOREIGN || wanted.indexOf(character) >= 0;
    }
    return stops;
  }

  boolean isValid(byte[] bytes, int offset, int length) {
    CharsetDecoder decoder = charset.newDecoder();
    var in = ByteBuffer.wrap(bytes, offset, length);
    var out = CharBuffer.allocate(Math.min(length + 2, 4096));
    CoderResult result;
    do {
      result = decoder.decode(in, out.clear(), true);
    } while (result.isOverflow());
    return !result.isError();
  }
}
