package io.github.isam4j.flatfile.scan;

/** A file cannot be divided into records as its dialect says, or can be in more than one way. */
public final class ScanException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final long position;
  private final Remedy remedy;
  private final boolean isCutShort;

  ScanException(String problem, long position, Remedy remedy) {
    this(problem, position, remedy, false);
  }

  ScanException(String problem, long position, Remedy remedy, boolean isCutShort) {
    super(problem);
    this.isCutShort = isCutShort;
    this.position = position;
    this.remedy = remedy;
  }

  /** The byte at which the record in question begins, or 0 for the file as a whole. */
  public long position() {
    return position;
  }

  /** Whether the file ends inside the record, so that more bytes may mend it. */
  public boolean isCutShort() {
    return isCutShort;
  }

  public Remedy remedy() {
    return remedy;
  }
}
