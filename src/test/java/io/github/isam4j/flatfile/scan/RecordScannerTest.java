package io.github.isam4j.flatfile.scan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordScannerTest {
  private static final Dialect CSV = Dialect.delimited().withDelimiter(',').withEncoding(UTF_8);

  @TempDir Path directory;

  /** In the Asian code pages, these characters have a bar or a quote's value among their bytes. */
  @ParameterizedTest
  @CsvSource({
    "UTF-8, é€😀", "UTF-16LE, ਊ∢Ⱜ😀", "UTF-16BE, ਊ∢Ⱜ😀", "UTF-32LE, ਊ∢😀", "windows-1252, é€",
    "Shift_JIS, ポ鋼表", "GB18030, 亅😀é", "Big5, 四會", "EUC-JP, 丂日", "IBM037, éß"
  })
  void readsBackWhatFastCsvWrote(String encoding, String foreign) throws IOException {
    var random = new Random(encoding.hashCode());
    Charset charset = Charset.forName(encoding);
    int[] alphabet = ("ab ,;|\t\"\r\n#" + foreign).codePoints().toArray();
    for (int round = 0; round < 60; round++) {
      char delimiter = ",;|\t".charAt(round % 4);
      List<List<String>> rows = new ArrayList<>();
      var text = new StringWriter();
      var lineEnd = List.of(LineDelimiter.CR, LineDelimiter.LF, LineDelimiter.CRLF).get(round % 3);
      try (var writer =
          CsvWriter.builder().fieldSeparator(delimiter).lineDelimiter(lineEnd).build(text)) {
        for (int row = 0; row < 20; row++) {
          List<String> cells = new ArrayList<>(List.of("r" + row));
          for (int cell = random.nextInt(5); cell > 0; cell--) {
            int[] points =
                random.ints(random.nextInt(7), 0, alphabet.length).map(i -> alphabet[i]).toArray();
            cells.add(new String(points, 0, points.length));
          }
          rows.add(cells);
          writer.writeRecord(cells);
        }
      }
      var dialect = CSV.withDelimiter(delimiter).withEncoding(charset);
      assertEquals(rows, cells(write(text.toString().getBytes(charset)), dialect, 16 + round));
    }
  }

  @Test
  void quotesThatQuoteNothingStayText() throws IOException {
    assertEquals(
        List.of(List.of("5\" disk", "\"Weird Al\" Y.", "a,b", "c")),
        cells(write("5\" disk,\"Weird Al\" Y., \"a,b\" ,c".getBytes(UTF_8)), CSV, 64));
  }

  @Test
  void twoStrayQuotesDoNotSwallowTheRowsBetweenThem() throws IOException {
    Path file = write("1,a\r\n2,\"b\r\n3,c\r\n4,\"d\"\r\n".getBytes(UTF_8));
    assertRefused(file, "line 2: a quote is not closed where its cell ends; the next is on line 4");
  }

  @Test
  void linesAreCountedInsideQuotesToo() throws IOException {
    assertRefused(
        write("\"a\r\nb\nc\rd\"\n\n\"e".getBytes(UTF_8)), "line 6: a quote is never closed");
  }

  @ParameterizedTest
  @CsvSource({"'\"', a quote is not closed within 64 MiB", "x, the record is longer than 64 MiB"})
  void aRecordPast64MiBIsRefusedWithItsLine(String start, String problem) throws IOException {
    Path file = write(("a\nb\n" + start).getBytes(UTF_8));
    try (var sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(70 << 20);
    }
    assertRefused(file, "line 3: " + problem);
  }

  @Test
  void aRowOfNothingButDelimitersCannotExhaustTheHeap() throws IOException {
    assertRefused(
        write(",".repeat(RecordScanner.MAX_CELLS).getBytes(UTF_8)),
        "line 1: the row has more than");
  }

  private void assertRefused(Path file, String problem) {
    var refusal = assertThrows(ScanException.class, () -> cells(file, CSV, 1 << 16));
    assertTrue(refusal.getMessage().contains(problem), refusal.getMessage());
  }

  private Path write(byte[] bytes) throws IOException {
    Path file = directory.resolve("data");
    Files.deleteIfExists(file); // Overwriting would make ext4 flush it each time.
    return Files.write(file, bytes);
  }

  private static List<List<String>> cells(Path path, Dialect dialect, int bufferBytes)
      throws IOException {
    try (var file = new TestFile(path)) {
      var scanner = new RecordScanner(file, new Syntax(dialect, 1), Files.size(path), bufferBytes);
      scanner.seek(new Place(0, 1));
      List<List<String>> rows = new ArrayList<>();
      while (scanner.nextRow()) {
        scanner.requireText();
        rows.add(scanner.cells());
      }
      return rows;
    }
  }

  private record TestFile(Path path, RandomAccessFile file) implements ByteSource, AutoCloseable {
    TestFile(Path path) throws IOException {
      this(path, new RandomAccessFile(path.toFile(), "r"));
    }

    @Override
    public void read(long position, byte[] target, int offset, int length) {
      try {
        file.seek(position);
        file.readFully(target, offset, length);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
