package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.key.Numbers;
import io.github.isam4j.flatfile.key.TextKey;
import io.github.isam4j.flatfile.scan.RecordScanner;
import io.github.isam4j.flatfile.scan.ScanException;
import java.util.List;
import java.util.Locale;

/** Tells a footer from rows: a line of totals, or a remark, in the last few lines of a file. */
final class Footer {
  private static final int MAX_BYTES = 16 * 1024;
  private static final int MAX_LINES = 20;

  private static final List<String> TOTALS =
      List.of(
          "total",
          "totals",
          "grand total",
          "sum",
          "summe",
          "gesamt",
          "gesamtsumme",
          "insgesamt",
          "saldo",
          "total général",
          "totale",
          "totaal",
          "totalt",
          "summa",
          "suma",
          "razem",
          "celkem",
          "итого",
          "всего",
          "合計",
          "合计",
          "总计",
          "합계");

  private final Source source;
  private final List<KeyReader> readers;

  Footer(Source source, List<KeyReader> readers) {
    this.source = source;
    this.readers = readers;
  }

  /** Whether a row below the first one begins the footer. */
  boolean beginsAt(RecordScanner row, boolean followsBlank, boolean isAppended) {
    if (!source.layout.dialect().mayHaveFooter() || source.sizeBytes - row.position() > MAX_BYTES) {
      return false;
    }
    boolean isRefused = readers.stream().anyMatch(reader -> reader.refuses(row));
    // The start of a row that is still being written is as narrow as a remark.
    boolean isRemark =
        !isAppended
            && isNarrow(row)
            && (row.hasLineEnd() || !Numbers.isDigit(label(row).charAt(0)));
    boolean standsOut =
        isRefused
            ? followsBlank || isRemark || beginsWithTotal(row)
            : TOTALS.contains(label(row)) && (followsBlank || lacksValue(row));
    return standsOut && hasNoRowAfter(row);
  }

  private boolean hasNoRowAfter(RecordScanner first) {
    RecordScanner rest = source.probe().seek(first.nextPlace());
    try {
      for (int lines = 1; rest.nextRow(); lines++) {
        rest.requireText();
        if (lines == MAX_LINES || !(beginsWithTotal(rest) || isNarrow(rest) || lacksValue(rest))) {
          return false;
        }
      }
      return true;
    } catch (ScanException malformed) {
      return false;
    }
  }

  private boolean lacksValue(RecordScanner row) {
    return readers.stream().anyMatch(reader -> reader.lacksValue(row));
  }

  private boolean isNarrow(RecordScanner row) {
    return source.layout.width() > 1 && row.isBlankFrom(1);
  }

  private static boolean beginsWithTotal(RecordScanner row) {
    String label = label(row) + " ";
    return TOTALS.stream().anyMatch(word -> label.startsWith(word + " "));
  }

  /** The first cell that is not empty, in lower case and without a colon after it. */
  private static String label(RecordScanner row) {
    String first =
        row.cells().stream()
            .map(TextKey::trim)
            .filter(cell -> !cell.isEmpty())
            .findFirst()
            .orElseThrow();
    return first.toLowerCase(Locale.ROOT).replaceFirst("(?<=.) ?:$", "");
  }
}
