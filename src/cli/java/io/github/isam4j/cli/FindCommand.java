package io.github.isam4j.cli;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.flatfile.FileChangedException;
import io.github.isam4j.flatfile.FileKey;
import io.github.isam4j.flatfile.IndexedFile;
import io.github.isam4j.flatfile.KeyType;
import io.github.isam4j.flatfile.Match;
import io.github.isam4j.flatfile.Note;
import io.github.isam4j.flatfile.Row;
import io.github.isam4j.flatfile.Setting;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "find",
    description = {
      "Print the rows of an indexed file that have a key.",
      "Rows that were appended to the file are indexed first."
    },
    customSynopsis = {
      "isam find FILE COLUMN (VALUE | --prefix P | --from A --to B",
      "                 | --floor V | --all) [--reverse] [--limit N] [--count] [--json]",
      "                 [--index-dir DIR]"
    },
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  isam find people.csv name 'Ada Lovelace'",
      "  isam find people.csv born --prefix 1906 --json",
      "  isam find people.csv born --all --reverse --limit 10"
    })
final class FindCommand implements Subcommand {
  private static final long LOCK_WAIT_NANOS = TimeUnit.SECONDS.toNanos(30);

  @Mixin FileArgument file = new FileArgument();

  @Parameters(
      index = "1",
      paramLabel = "COLUMN",
      description = "A header name, or a number from 1.")
  String column = "";

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "VALUE",
      description = "The key. If it begins with a dash, put -- before it.")
  @Nullable String value;

  @Option(names = "--floor", paramLabel = "V", description = "The highest key that is not above V.")
  @Nullable String floor;

  @Option(names = "--all", description = "Every row, in the column's order.")
  boolean all;

  @Mixin Selection selection = new Selection();

  @Override
  public int run(Terminal terminal) {
    Match match = selection.reverse ? match().reversed() : match();
    if (Files.isRegularFile(file.path) && !Files.isDirectory(file.directory())) {
      throw new IllegalArgumentException(
          file.path
              + " has no indexes yet. "
              + (file.canWriteIndexes()
                  ? "Run: " + file.indexCommand(column)
                  : "You may not write "
                      + file.directory()
                      + ", so give isam index and isam find another folder with --index-dir."));
    }
    try (IndexedFile indexed = open(terminal)) {
      for (Note note : indexed.notes()) {
        String where =
            note.setting() == Setting.NONE ? "" : " Add the flag to: " + file.indexCommand();
        terminal.tell("note: " + Advice.withFlag(note.text(), note.setting()) + where);
      }
      doubtType(terminal, indexed.keyOf(column));
      long found = selection.count ? indexed.count(column, match) : print(terminal, indexed, match);
      return selection.finish(terminal, found);
    } catch (FileChangedException e) {
      throw new IllegalArgumentException(
          e.problem() + " To index it again, run: " + file.indexCommand(), e);
    } catch (CorruptIndexException e) {
      throw file.damagedIndexes(e);
    }
  }

  /** In a range of text, 100 lies between 10 and 30, and 1/5/2023 between 1/1/2024 and 2/1/2024. */
  private void doubtType(Terminal terminal, FileKey key) {
    String end = floor != null ? floor : selection.from != null ? selection.from : selection.to;
    if (end == null || key.type() == KeyType.NUMBER || key.type() == KeyType.DATE) {
      return;
    }
    boolean isDate = end.matches("\\d\\d?[-/. ](\\d\\d?|\\p{L}{3,})[-/. ]\\d{2,4}(\\D.*)?");
    if (isDate || end.matches("[-+]?\\p{Sc}?\\d[\\d.,]*")) {
      String type = isDate ? "date" : "number";
      terminal.tell(
          "note: The column is indexed as text, and is compared letter by letter. If it holds %ss, run: %s"
              .formatted(type, file.indexCommand(key.column() + ":" + type)));
    }
  }

  private Match match() {
    if (selection.ways() + (value == null ? 0 : 1) + (floor == null ? 0 : 1) + (all ? 1 : 0) != 1) {
      throw new IllegalArgumentException(
          "Give one of VALUE, --prefix, --from and --to, --floor or --all.");
    } else if (value != null) {
      return Match.equalTo(value);
    } else if (floor != null) {
      return Match.floor(floor);
    } else if (selection.prefix != null) {
      return Match.prefix(selection.prefix);
    } else if (selection.from != null) {
      return selection.to == null
          ? Match.atLeast(selection.from)
          : Match.between(selection.from, selection.to);
    }
    return selection.to == null ? Match.all() : Match.atMost(selection.to);
  }

  /**
   * After an append, several searches may start at once. One merges, and the others wait for it.
   */
  private IndexedFile open(Terminal terminal) {
    long start = System.nanoTime();
    try (var interruption = Interruption.watch()) {
      while (true) {
        try {
          return file.indexes(terminal.options()).open();
        } catch (IndexLockedException e) {
          if (System.nanoTime() - start > LOCK_WAIT_NANOS) {
            terminal.tell("note: Another process is writing the indexes.");
            return file.indexes(terminal.options().withReadOnly(true)).open();
          }
          LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
          Interruption.check();
        }
      }
    }
  }

  /** Returns how many rows it met, which with a limit of 0 may be one. */
  private long print(Terminal terminal, IndexedFile indexed, Match match) {
    Row header = indexed.header().orElse(null);
    try (Stream<Row> rows = indexed.find(column, match)) {
      if (header != null && !selection.json) {
        terminal.printLine(header.text());
      }
      long found = 0;
      for (var each = rows.iterator(); found < Math.max(1, selection.limit) && each.hasNext(); ) {
        Row row = each.next();
        if (found++ < selection.limit) {
          terminal.printLine(selection.json ? json(header, row) : row.text());
        }
      }
      return found;
    }
  }

  /** A cell with no name, or with one that is taken, goes by its number. */
  private static String json(@Nullable Row header, Row row) {
    if (header == null) {
      return Json.of(row.cells());
    }
    List<String> names = header.cells();
    Map<String, String> object = new LinkedHashMap<>();
    for (int i = 0; i < Math.max(names.size(), row.cells().size()); i++) {
      String name = i < names.size() ? names.get(i).strip() : "";
      while (name.isEmpty() || object.containsKey(name)) {
        name = name.isEmpty() ? Integer.toString(i + 1) : name + "_" + (i + 1);
      }
      object.put(name, i < row.cells().size() ? row.cells().get(i) : "");
    }
    return Json.of(object);
  }
}
