package io.github.isam4j.flatfile.scan;

import java.util.Map;
import java.util.regex.Pattern;

/** Tells by its first bytes that a file is no table of text, and what it is. */
final class OtherFormats {
  private static final String UNPACK = ". Unpack it first.";
  private static final String CONVERT = ". Convert it to CSV first.";

  /** Patterns over bytes, and what each shows. */
  private static final Map<String, String> BINARY =
      Map.ofEntries(
          Map.entry(
              "PK\3\4",
              "a ZIP archive, as an .xlsx or .ods workbook is. Unpack it, or save it as CSV first."),
          Map.entry(
              "\320\317\21\340", "an .xls workbook or another Office file. Save it as CSV first."),
          Map.entry("\37\213\10", "compressed with gzip" + UNPACK),
          Map.entry("\37\235", "compressed with compress" + UNPACK),
          Map.entry("BZh[1-9](1AY&SY|\27rE8P)", "compressed with bzip2" + UNPACK),
          Map.entry("\\(\265/\375", "compressed with zstd" + UNPACK),
          Map.entry("\3757zXZ", "compressed with xz" + UNPACK),
          Map.entry("\4\"M\30", "compressed with lz4" + UNPACK),
          Map.entry("7z\274\257", "a 7z archive" + UNPACK),
          Map.entry("Rar!\32\7", "a RAR archive" + UNPACK),
          Map.entry("(?s).{257}ustar(\0|  \0)", "a tar archive" + UNPACK),
          Map.entry("PAR1\25", "a Parquet file" + CONVERT),
          Map.entry("ARROW1\0", "an Arrow file" + CONVERT),
          Map.entry("Obj\1", "an Avro file" + CONVERT),
          Map.entry("SQLite format 3\0", "an SQLite database" + CONVERT),
          Map.entry("%PDF-\\d", "a PDF document" + CONVERT));

  /** Patterns over text. Such a file has lines that can be indexed, but no cells. */
  private static final Map<String, String> MARKUP =
      Map.of(
          "\\s*(\\[\\s*)?\\{\\s*\"[^\"\n]*\"\\s*:", "JSON",
          "\\s*\\[\\s*(\\[\\s*)?(\"[^\"\n]*\"|[-\\d.]+)\\s*,[^\n]*]\\s*,?\\s*(\n|$)", "JSON",
          "(?i)\\s*<(!doctype html|html[ >])", "HTML",
          "\\s*<\\?xml ", "XML");

  private OtherFormats() {}

  /** Takes one character for each byte. */
  static void refuseBinary(ByteSource file, String start) {
    refuse(file, start, BINARY, "");
  }

  static void refuseMarkup(ByteSource file, String start) {
    refuse(file, start, MARKUP, ", and no table of delimited cells" + CONVERT);
  }

  private static void refuse(ByteSource file, String start, Map<String, String> kinds, String end) {
    kinds.forEach(
        (pattern, what) -> {
          if (Pattern.compile(pattern).matcher(start).lookingAt()) {
            throw new ScanException(file.path() + " is " + what + end, 0, Remedy.NONE);
          }
        });
  }
}
