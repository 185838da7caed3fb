package io.github.isam4j.flatfile.scan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the encoding that a file shows by itself. It never picks a code page: any of them decodes
 * nearly any bytes, so a file that is not Unicode is refused at its first such record.
 */
final class EncodingDetector {
  private static final int SAMPLE_BYTES = 4096;

  /** The mark of UTF-32LE begins with that of UTF-16LE, so the wider come first. */
  private static final List<Charset> UNICODE =
      List.of(
          CodeUnits.unicode(4, false),
          CodeUnits.unicode(4, true),
          CodeUnits.unicode(2, false),
          CodeUnits.unicode(2, true),
          UTF_8);

  record Detected(Charset charset, int markBytes) {}

  private EncodingDetector() {}

  static Detected detect(ByteSource file, long sizeBytes, Dialect dialect) {
    byte[] start = file.read(0, (int) Math.min(sizeBytes, SAMPLE_BYTES));
    Charset stated = dialect.encoding().orElse(null);
    boolean mayBeBinary = dialect.isFixedLength();
    for (Charset charset : UNICODE) {
      byte[] mark = "\uFEFF".getBytes(charset);
      if (Arrays.equals(mark, 0, mark.length, start, 0, Math.min(mark.length, start.length))
          && !(mayBeBinary && stated != null && !isUnicodeLike(stated, charset))) {
        return new Detected(charset, mark.length);
      }
    }
    if (!mayBeBinary) {
      OtherFormats.refuseBinary(file, new String(start, ISO_8859_1));
    }
    if (stated != null) {
      return new Detected(withByteOrder(file, stated, start), 0);
    }
    Charset wide = mayBeBinary ? null : wideCharset(start);
    return new Detected(wide == null ? UTF_8 : wide, 0);
  }

  private static boolean isUnicodeLike(Charset stated, Charset marked) {
    return stated.name().contains("UTF")
        && CodeUnits.unitBytes(stated) == CodeUnits.unitBytes(marked);
  }

  private static Charset withByteOrder(ByteSource file, Charset stated, byte[] start) {
    if (!CodeUnits.isScannable(stated)) {
      throw new ScanException(
          "Cannot index %s in %s, where a record does not decode by itself. Convert it to UTF-8."
              .formatted(file.path(), stated),
          0,
          Remedy.NONE);
    }
    int unitBytes = CodeUnits.unitBytes(stated);
    if (unitBytes == 1) {
      return stated;
    }
    Charset little = CodeUnits.unicode(unitBytes, false);
    boolean isLittle =
        stated.name().contains("LE")
            || (!stated.name().contains("BE") && little.equals(wideCharset(start)));
    return isLittle ? little : CodeUnits.unicode(unitBytes, true);
  }

  /** Text has no NUL, so zero bytes that vanish in a wide charset are halves of its characters. */
  private static @Nullable Charset wideCharset(byte[] start) {
    Charset best = null;
    // Even in Chinese, the delimiters and line ends are ASCII.
    long mostAscii = start.length / 100;
    for (Charset charset : UNICODE.subList(0, 4)) {
      int unitBytes = CodeUnits.unitBytes(charset);
      String text = new String(start, 0, start.length - start.length % unitBytes, charset);
      long ascii = text.chars().filter(c -> c < 0x80).count();
      boolean isText = text.chars().filter(c -> c == 0 || c == 0xFFFD).count() <= 1;
      boolean hasLines = text.contains("\n") || text.contains("\r") || 2 * ascii > text.length();
      if (isText && hasLines && ascii > mostAscii) {
        best = charset;
        mostAscii = ascii;
      }
    }
    return best;
  }
}
