package io.github.isam4j.flatfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.scan.Layout;
import io.github.isam4j.flatfile.scan.LayoutDetector;
import io.github.isam4j.flatfile.scan.Place;
import io.github.isam4j.flatfile.scan.RecordScanner;
import io.github.isam4j.flatfile.scan.ScanException;
import io.github.isam4j.flatfile.scan.Syntax;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What must hold for any bytes at all: detection and scanning end in records or in a {@link
 * ScanException}, the records cover the file, the size of the buffer makes no difference, and each
 * record reads the same when it is found by its position.
 */
public final class ScannerFuzzer {
  private static final List<FileFormat> FORMATS =
      List.of(
          FileFormat.delimited(),
          FileFormat.delimited().withHeader(false),
          FileFormat.delimited().withDelimiter('|').withEncoding(Charset.forName("Shift_JIS")),
          FileFormat.delimited().withDelimiter(' ').withComment('%').withSkippedLines(1),
          FileFormat.delimited().withQuotes(false).withEncoding(Charset.forName("UTF-16")),
          FileFormat.delimited().withEncoding(Charset.forName("IBM037")),
          FileFormat.delimited().withBackslashEscapes(true),
          FileFormat.lines(2, 3),
          FileFormat.fixedLength(5, 2, 2));

  private static Path scratch;

  private ScannerFuzzer() {}

  /** The entry point for Jazzer. The first byte picks the format. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (scratch == null) {
      scratch = Files.createTempFile("scanner-fuzzer", null);
      scratch.toFile().deleteOnExit();
    }
    if (input.length > 0) {
      Files.write(scratch, Arrays.copyOfRange(input, 1, input.length));
      var unused = check(scratch, input[0] & 0xFF);
    }
  }

  /** Returns how many records there were, or 0 for a refusal. */
  static int check(Path path, int formatNumber) throws IOException {
    long size = Files.size(path);
    FileFormat format = FORMATS.get(formatNumber % FORMATS.size());
    var columns = List.of(formatNumber / FORMATS.size() % 2 == 0 ? "1" : "a");
    try (var file = new DataFile(path)) {
      Layout layout;
      try {
        layout = LayoutDetector.detect(file, size, format.dialect, columns, (text, remedy) -> {});
      } catch (ScanException refused) {
        return 0;
      }
      var syntax = new Syntax(layout.dialect(), layout.width());
      List<String> records = scan(file, syntax, size, layout.start(), 4096);
      assertEquals(records, scan(file, syntax, size, layout.start(), 16));
      return records.size();
    }
  }

  private static List<String> scan(
      DataFile file, Syntax syntax, long size, Place start, int bufferBytes) {
    var scanner = new RecordScanner(file, syntax, size, bufferBytes).seek(start);
    var probe = new RecordScanner(file, syntax, size, 32);
    List<String> records = new ArrayList<>();
    long covered = start.position();
    try {
      while (scanner.next()) {
        assertEquals(covered, scanner.position());
        covered = scanner.nextPlace().position();
        assertTrue(covered > scanner.position());
        assertTrue(probe.seek(scanner.place()).next());
        assertEquals(describe(scanner), describe(probe));
        records.add(describe(scanner));
        scanner.requireText();
        scanner.cells().forEach(ScannerFuzzer::checkKeys);
      }
      assertEquals(size, covered);
    } catch (ScanException refused) {
      records.add(refused.getMessage());
    }
    return records;
  }

  private static String describe(RecordScanner record) {
    return record.place() + " " + record.kind() + " " + record.text() + record.cells();
  }

  /** A posting ends its key with a zero byte, and 0xFF bounds every search. */
  private static void checkKeys(String cell) {
    for (KeyType type : KeyType.values()) {
      byte[] key = ColumnIndex.empty(1, 0, FileKey.of("1", type)).keyOf(cell);
      assertTrue(KeyRange.ALL.contains(key) && !new String(key, UTF_8).contains("\0"), cell);
    }
  }
}
