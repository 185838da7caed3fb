package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.flatfile.FileChangedException;
import io.github.isam4j.flatfile.FileFormat;
import io.github.isam4j.flatfile.FileFormatException;
import io.github.isam4j.flatfile.FileIndexes;
import io.github.isam4j.flatfile.FileKey;
import io.github.isam4j.flatfile.IndexedFile;
import io.github.isam4j.flatfile.Note;
import io.github.isam4j.flatfile.Setting;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "index",
    description = {
      "Index columns of a data file, which is never written.",
      "The indexes go to FILE.isam/, where those of other columns are kept. With no --key, they all are made again. Flags are remembered."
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
  @Mixin FileArgument file = new FileArgument();

  @Mixin KeyOptions keyOptions = new KeyOptions();

  @Mixin FormatOptions formatOptions = new FormatOptions();

  @Override
  public int run(Terminal terminal) {
    try (var interruption = Interruption.watch();
        IndexedFile indexed = index(terminal)) {
      for (Note note : indexed.notes()) {
        terminal.tell("note: " + Advice.withFlag(note.text(), note.setting()));
      }
      terminal.printLine(summary(indexed));
      return Isam.FOUND;
    } catch (FileFormatException e) {
      String hint =
          e.setting() == Setting.ENCODING
              ? EncodingGuess.of(file.path, e.position()).hint()
              : keyOptions.hintFor(e.problem());
      throw new IllegalArgumentException(Advice.withFlag(e.problem(), e.setting()) + hint, e);
    } catch (CorruptIndexException e) {
      throw file.damagedIndexes(e);
    } catch (StorageException e) {
      if (!Files.isReadable(file.path) || file.canWriteIndexes()) {
        throw e;
      }
      throw new IllegalArgumentException(
          "You may not write "
              + file.directory()
              + ". Name another folder for it with --index-dir, here and in each find.",
          e);
    }
  }

  private IndexedFile index(Terminal terminal) {
    FileIndexes indexes = file.indexes(terminal.options());
    FileFormat last = indexes.lastFormat().orElse(FileFormat.delimited());
    List<FileKey> lastKeys = indexes.lastKeys();
    boolean hasKeys = !keyOptions.columns.isEmpty();
    if (!hasKeys && lastKeys.isEmpty()) {
      throw new IllegalArgumentException(
          "Name a column to index, as in: " + file.indexCommand("1"));
    }
    FileFormat format = formatOptions.over(withoutStaleEncoding(last, terminal));
    List<FileKey> keys = keyOptions.over(lastKeys);
    if (hasKeys) {
      FileFormat bare = formatOptions.format();
      bare = format.encoding().map(bare::withEncoding).orElse(bare);
      List<FileKey> bareKeys = keyOptions.over(List.of());
      // A new file under the old name may be written another way, and a name calls for a header.
      if (!(format.equals(bare) && keys.equals(bareKeys)) && hasChanged(terminal)) {
        format = bare;
        keys = bareKeys;
      } else if (keyOptions.namesColumn() && format.equals(format.withHeader(false))) {
        format = bare;
      }
    }
    for (String flag : keyOptions.flagsWithoutKey(keys)) {
      terminal.tell("note: " + flag + " has no effect: no --key here has a type that it is for.");
    }
    try {
      boolean isAsBefore = !hasKeys && format.equals(last) && keys.equals(lastKeys);
      return isAsBefore ? indexes.rebuild() : indexes.build(format, keys);
    } catch (FileFormatException e) {
      if (e.setting() != Setting.ENCODING || formatOptions.encoding != null) {
        throw e;
      }
      var guess = EncodingGuess.of(file.path, e.position());
      IndexedFile indexed =
          indexes.build(format.withEncoding(guess.sure().orElseThrow(() -> e)), keys);
      terminal.tell("note: " + guess.verdict());
      return indexed;
    }
  }

  /** Nearly any bytes decode in a code page, so a file that was saved in another would not fail. */
  private FileFormat withoutStaleEncoding(FileFormat last, Terminal terminal) {
    Charset earlier = last.encoding().orElse(UTF_8);
    if (formatOptions.encoding != null || earlier.equals(UTF_8) || !hasChanged(terminal)) {
      return last;
    }
    var guess = EncodingGuess.of(file.path);
    if (!guess.speaksAgainst(earlier)) {
      return last;
    } else if (guess.sure().equals(Optional.of(UTF_8))) {
      terminal.tell("note: The file was in " + earlier + ", and is now read as UTF-8.");
      return last.withEncoding(UTF_8);
    }
    terminal.tell(
        "note: The file is read as " + earlier + ", as it was before it changed." + guess.hint());
    return last;
  }

  private boolean hasChanged(Terminal terminal) {
    try (var same = file.indexes(terminal.options().withReadOnly(true)).open()) {
      return false;
    } catch (FileChangedException e) {
      return true;
    }
  }

  private String summary(IndexedFile indexed) {
    FileFormat format = indexed.format();
    return "Indexed %s of %s (%s%s) by %s."
        .formatted(
            Words.count(indexed.size(), "row", "rows"),
            file.path,
            format.encoding().orElseThrow(),
            format
                .delimiter()
                .map(c -> c == '\t' ? ", tabs" : ", delimiter '" + c + "'")
                .orElse(""),
            indexed.keys().stream().map(FileKey::toString).collect(Collectors.joining(", ")));
  }
}
