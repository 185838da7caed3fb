package io.github.isam4j.flatfile;

import java.nio.file.Path;
import java.util.List;

/** The indexed file that release 1.0.0 wrote for {@link FormatOneTest}. It must never change. */
final class FormatOneFixture {
  static final Path FILE = Path.of("src/test/resources/format-1/indexed-file/orders.csv");

  static final List<FileKey> KEYS =
      List.of(
          FileKey.of("code", KeyType.TEXT),
          FileKey.of("name", KeyType.NOCASE),
          FileKey.of("3", KeyType.NUMBER).keepingInvalid(),
          FileKey.of("day", KeyType.DATE).withSpelling(Spelling.DAY_FIRST));

  private FormatOneFixture() {}
}
