package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Remedy;

/** What a caller can state so that a file is read another way. More may be added. */
public enum Setting {
  /** No setting helps: the file or the request must change. */
  NONE(""),
  /** {@link FileFormat#withEncoding}. */
  ENCODING("FileFormat.withEncoding"),
  /** {@link FileFormat#withDelimiter}. */
  DELIMITER("FileFormat.withDelimiter"),
  /** {@link FileFormat#withQuotes}. */
  QUOTES("FileFormat.withQuotes"),
  /** {@link FileFormat#withComment} and {@link FileFormat#withoutComments}. */
  COMMENTS("FileFormat.withComment or withoutComments"),
  /** {@link FileFormat#withSkippedLines}. */
  SKIPPED_LINES("FileFormat.withSkippedLines"),
  /** {@link FileFormat#withHeader}. */
  HEADER("FileFormat.withHeader"),
  /** {@link FileKey#withSpelling}, for a number. */
  DECIMAL_MARK("FileKey.withSpelling"),
  /** {@link FileKey#withSpelling}, for a date. */
  DATE_ORDER("FileKey.withSpelling"),
  /** {@link FileKey#keepingInvalid}. */
  INVALID_CELLS("FileKey.keepingInvalid"),
  /** {@link FileFormat#withBackslashEscapes}. */
  ESCAPES("FileFormat.withBackslashEscapes"),
  /** {@link FileFormat#withFooter}. */
  FOOTER("FileFormat.withFooter"),
  /** {@link FileKey#withCentury}. */
  CENTURY("FileKey.withCentury");

  private final String method;

  Setting(String method) {
    this.method = method;
  }

  static Setting of(Remedy remedy) {
    return valueOf(remedy.name());
  }

  String advice() {
    return this == NONE ? "" : " See " + method + ".";
  }
}
