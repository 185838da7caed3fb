package io.github.isam4j.cli;

import io.github.isam4j.error.IsamException;
import io.github.isam4j.flatfile.Setting;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.concurrent.CancellationException;

/** Puts failures and notes in the command line's terms: the cause, and the flag that settles it. */
final class Advice {
  private Advice() {}

  /** Only a fault of the program itself gets a stack trace. */
  static String explain(Throwable failure) {
    if (failure instanceof CancellationException) {
      return "Interrupted.";
    } else if (failure instanceof OutOfMemoryError) {
      return "Out of memory. Give Java more, as with ISAM_OPTS=-Xmx1g isam ... or java -Xmx1g -jar ...";
    } else if (failure instanceof IsamException || failure instanceof IllegalArgumentException) {
      return String.valueOf(failure.getMessage());
    }
    var trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    return "This is a bug in isam; please report it.\n" + trace.toString().stripTrailing();
  }

  /** As a POSIX shell needs it. */
  static String quoted(String word) {
    return word.matches("[\\w./:-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** For a note or a refusal, with the sentence on its flag. */
  static String withFlag(String text, Setting setting) {
    boolean mayBeMeant = setting == Setting.QUOTES && text.contains(" join ");
    return text + flagFor(setting) + (mayBeMeant ? " If they are meant, use --quotes." : "");
  }

  /** A sentence to add to a message, with the space before it. */
  private static String flagFor(Setting setting) {
    return switch (setting) {
      case NONE -> "";
      case ENCODING -> " Name the encoding with --encoding.";
      case DELIMITER -> " Name the delimiter with --delimiter.";
      case QUOTES -> " If quotes are plain text in this file, use --no-quotes.";
      case ESCAPES -> " Choose with --backslash-escapes or --no-backslash-escapes.";
      case FOOTER -> " If it is data, use --no-footer.";
      case CENTURY ->
          " If all such years are past, use --century "
              + (Year.now(ZoneOffset.UTC).getValue() - 99)
              + ".";
      case COMMENTS -> " If they are rows, use --no-comments.";
      case SKIPPED_LINES -> " --skip N says how many lines are above the header.";
      case HEADER -> " If it is a row, use --no-header.";
      case DECIMAL_MARK -> " Choose with --decimal point or --decimal comma.";
      case DATE_ORDER -> " Choose with --date-order dmy, mdy or ymd.";
      case INVALID_CELLS -> " Correct it, or index such rows too with --keep-invalid.";
    };
  }
}
