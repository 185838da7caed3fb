package io.github.isam4j.flatfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Layout;
import io.github.isam4j.flatfile.scan.Place;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class FileCatalogTest {
  private static final String DIALECT = "ffffffff 00000000 %s ff ffffffff 01 ff ff 01 00";

  /** The fields are those of docs/format-indexed-files.md. */
  @Test
  void formatTwoHasItsDocumentedBytes() {
    var key = FileKey.of("d", KeyType.DATE).withSpelling(Spelling.DAY_FIRST).withCentury(1900);
    var catalog =
        new FileCatalog(
            false,
            Dialect.delimited(),
            new Layout(
                Dialect.delimited().withEncoding(UTF_8).withDelimiter(';'), 3, new Place(4, 2)),
            new Fingerprint(new Stamp(99, 5, 6), 7),
            new Coverage(new Place(80, 9), 90, 8, null, new Flaw(1, "x", Setting.NONE)),
            List.of(new ColumnIndex(1, 2, key, 4, -1, 3600, new Flaw(2, "y", Setting.QUOTES))));
    String expected =
        String.join(
                "",
                "02",
                DIALECT.formatted("0000 ff"),
                DIALECT.formatted("0005 5554462d38 3b"),
                "00000003 %016x %016x".formatted(4, 2),
                "%016x %016x %016x 00000007".formatted(99, 5, 6),
                "%016x %016x %016x %016x".formatted(80, 9, 8, 90),
                "%016x %016x 0001 78 0004 4e4f4e45".formatted(0, 1),
                "0001 0001 00000002 0001 64 04 04 00 04 076c ffffffff 00000e10",
                "%016x 0001 79 0006 51554f544553".formatted(2))
            .replace(" ", "");
    assertEquals(expected, HexFormat.of().formatHex(catalog.encode()));
    assertEquals(catalog, FileCatalog.decode(HexFormat.of().parseHex(expected), Path.of("")));
  }
}
