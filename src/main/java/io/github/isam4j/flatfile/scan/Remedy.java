package io.github.isam4j.flatfile.scan;

/** The part of a {@link Dialect} that a caller can state, to have a file read another way. */
public enum Remedy {
  NONE,
  ENCODING,
  DELIMITER,
  QUOTES,
  ESCAPES,
  SKIPPED_LINES
}
