package io.github.isam4j.support;

/**
 * A read has come to a segment that is closed. A short read holds no segment, so it meets this when
 * a reorganization has just replaced one, and is then repeated on the latest view.
 */
public final class SegmentClosedException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  public SegmentClosedException(String message) {
    super(message);
  }
}
