package io.github.isam4j.cli;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.flatfile.FileFormat;
import io.github.isam4j.flatfile.FileFormatException;
import io.github.isam4j.flatfile.FileKey;
import io.github.isam4j.flatfile.IndexedFile;
import io.github.isam4j.flatfile.Setting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "index",
    description = {
      "Index columns of a data file, which is never written.",
      "The indexes go to FILE.isam/, where those of other columns are kept. With no --key, they all are made again as before."
    },
    customSynopsis = "isam index FILE --key COLUMN[:text|:nocase|:number|:date]... [OPTIONS]",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  isam index people.csv --key name:nocase --key born:date",
      "  isam index export.txt --no-header --key 3:number --encoding windows-1252",
      "  isam index words.txt --lines --key 1"
    })
final class IndexCommand implements Subcommand {
  @Parameters(paramLabel = "FILE", description = "Delimited rows, lines or fixed-length records.")
  Path file = Path.of("");

  @Mixin KeyOptions keyOptions = new KeyOptions();

  @Mixin FormatOptions formatOptions = new FormatOptions();

  @Override
  public int run(Terminal terminal) {
    try (var interruption = Interruption.watch();
        IndexedFile indexed = index(terminal)) {
      Advice.tell(terminal, indexed.notes());
      terminal.printLine(summary(indexed));
      return Isam.FOUND;
    } catch (FileFormatException e) {
      String hint = e.setting() == Setting.ENCODING ? EncodingHint.about(file, e.position()) : "";
      throw new IllegalArgumentException(e.problem() + Advice.flagFor(e.setting()) + hint, e);
    } catch (CorruptIndexException e) {
      throw Advice.damagedIndexes(file, e);
    }
  }

  private IndexedFile index(Terminal terminal) {
    FileFormat format = formatOptions.format();
    List<FileKey> keys = keyOptions.keys();
    List<String> idleFlags = keyOptions.flagsWithoutKey(keys);
    if (!keys.isEmpty()) {
      for (String flag : idleFlags) {
        terminal.tell("note: " + flag + " has no effect: no --key here has a type that it is for.");
      }
      return IndexedFile.build(file, format, keys, terminal.options());
    }
    boolean hasFlags = !format.equals(FileFormat.delimited()) || !idleFlags.isEmpty();
    if (hasFlags || !Files.isDirectory(IndexedFile.directoryOf(file))) {
      throw new IllegalArgumentException(
          "Name a column to index, as in: " + Advice.indexCommand(file, "1"));
    }
    return IndexedFile.rebuild(file, terminal.options());
  }

  private String summary(IndexedFile indexed) {
    FileFormat format = indexed.format();
    return "Indexed %s of %s (%s%s) by %s."
        .formatted(
            Words.count(indexed.size(), "row", "rows"),
            file,
            format.encoding().orElseThrow(),
            format
                .delimiter()
                .map(c -> c == '\t' ? ", tabs" : ", delimiter '" + c + "'")
                .orElse(""),
            indexed.keys().stream().map(FileKey::toString).collect(Collectors.joining(", ")));
  }
}
