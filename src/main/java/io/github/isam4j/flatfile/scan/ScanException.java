package io.github.isam4j.flatfile.scan;

/** A file cannot be divided into records as its dialect says, or can be in more than one way. */
public final class ScanException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final long position;
  private final Remedy remedy;

  public ScanException(String problem, long position, Remedy remedy) {
    super(problem);
    this.position = position;
    this.remedy = remedy;
  }

  /** The byte at which the record in question begins, or 0 for the file as a whole. */
  public long position() {
    return position;
  }

  public Remedy remedy() {
    return remedy;
  }
}
