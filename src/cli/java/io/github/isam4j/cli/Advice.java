package io.github.isam4j.cli;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.flatfile.IndexedFile;
import io.github.isam4j.flatfile.Note;
import io.github.isam4j.flatfile.Setting;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Puts failures and notes in the command line's terms: the cause, and the flag that settles it. */
final class Advice {
  private Advice() {}

  /** Only a fault of the program itself gets a stack trace. */
  static String explain(Throwable failure) {
    if (failure instanceof CancellationException) {
      return "Interrupted.";
    } else if (failure instanceof OutOfMemoryError) {
      return "Out of memory. Give Java more, as with java -Xmx1g -jar ...";
    } else if (failure instanceof IsamException || failure instanceof IllegalArgumentException) {
      return String.valueOf(failure.getMessage());
    }
    var trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    return "This is a bug in isam; please report it.\n" + trace.toString().stripTrailing();
  }

  /** An indexed file needs no salvage, since all that was lost can be made again. */
  static IllegalArgumentException damagedIndexes(Path file, CorruptIndexException cause) {
    return new IllegalArgumentException(
        "The indexes are damaged, in %s. Delete %s and index the file again."
            .formatted(cause.file(), IndexedFile.directoryOf(file)),
        cause);
  }

  /** A command for the user to paste. */
  static String indexCommand(Path file) {
    return "isam index " + quoted(file.toString());
  }

  static String indexCommand(Path file, String column) {
    return indexCommand(file) + " --key " + quoted(column);
  }

  /** As a POSIX shell needs it. */
  private static String quoted(String word) {
    return word.matches("[\\w./:-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  static void tell(Terminal terminal, List<Note> notes) {
    for (Note note : notes) {
      terminal.tell("note: " + note.text() + flagFor(note.setting()));
    }
  }

  /** A sentence to add to a message, with the space before it. */
  static String flagFor(Setting setting) {
    return switch (setting) {
      case NONE -> "";
      case ENCODING -> " Name the encoding with --encoding.";
      case DELIMITER -> " Name the delimiter with --delimiter.";
      case QUOTES -> " If quotes are plain text in this file, use --no-quotes.";
      case COMMENTS -> " If they are rows, use --no-comments.";
      case SKIPPED_LINES -> " --skip N says how many lines are above the header.";
      case HEADER -> " If it is a row, use --no-header.";
      case DECIMAL_MARK -> " Choose with --decimal point or --decimal comma.";
      case DATE_ORDER -> " Choose with --date-order dmy, mdy or ymd.";
      case INVALID_CELLS -> " Correct it, or index such rows too with --keep-invalid.";
    };
  }
}
