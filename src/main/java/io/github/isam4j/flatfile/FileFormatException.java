package io.github.isam4j.flatfile;

import io.github.isam4j.error.IsamException;
import io.github.isam4j.flatfile.scan.ScanException;

/**
 * A data file cannot be read as asked, or can be read in more than one way. Its indexes are as they
 * were.
 */
public final class FileFormatException extends IsamException {
  private static final long serialVersionUID = 1;

  /** The message without the advice. */
  private final String problem;

  /** Where in the file. */
  private final long position;

  /** What settles it. */
  private final Setting setting;

  FileFormatException(String problem, long position, Setting setting) {
    super(problem + setting.advice());
    this.problem = problem;
    this.position = position;
    this.setting = setting;
  }

  FileFormatException(ScanException refusal) {
    this(String.valueOf(refusal.getMessage()), refusal.position(), Setting.of(refusal.remedy()));
  }

  /**
   * {@return the file, the line and the cause, without the advice that names a method; the wording
   * may change}
   */
  public String problem() {
    return problem;
  }

  /** {@return the byte at which the record in question begins, or 0 for the file as a whole} */
  public long position() {
    return position;
  }

  /** {@return what to state so that the file can be read} */
  public Setting setting() {
    return setting;
  }
}
