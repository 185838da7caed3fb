package io.github.isam4j.flatfile;

import static java.nio.file.StandardOpenOption.APPEND;

import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Writes the indexed file that {@link FormatOneTest} opens. Once a format has been released, its
 * fixture must never be written again. docs/format-indexed-files.md has the command.
 */
public final class FormatOneFixture {
  static final Path FILE = Path.of("src/test/resources/format-1/indexed-file/orders.csv");

  static final List<FileKey> KEYS =
      List.of(
          FileKey.of("code", KeyType.TEXT),
          FileKey.of("name", KeyType.NOCASE),
          FileKey.of("3", KeyType.NUMBER).keepingInvalid(),
          FileKey.of("day", KeyType.DATE).withSpelling(Spelling.DAY_FIRST));

  private FormatOneFixture() {}

  public static void main(String[] args) throws IOException {
    Files.createDirectories(FILE.getParent());
    FileSystem.disk().drop(IndexedFile.directoryOf(FILE));
    Files.writeString(
        FILE,
        "\uFEFFOrders\r\ncode;name;amount;day\r\n"
            + "b;Straße;1.200,5;01/02/2024\r\n"
            + "# a comment\r\n"
            + "\"a\r\nz\";ÉMILE;-1,5;2024-02-01 10:30:00.5+01:00\r\n"
            + "k".repeat(Posting.MAX_KEY_BYTES + 1)
            + ";strasse;n/a;\r\n"
            + "b;Ada;0");
    IndexedFile.build(FILE, FileFormat.delimited(), KEYS).close();
    Files.writeString(FILE, ";31.12.1969\r\nc\1d\r\n", APPEND);
    IndexedFile.open(FILE).close();
    Files.delete(IndexedFile.directoryOf(FILE).resolve("lock"));
  }
}
