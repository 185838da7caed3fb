package io.github.isam4j.error;

import org.jspecify.annotations.Nullable;

/**
 * A failure of an index or of its storage. Catch this to catch them all. The subclasses can be
 * created by anyone, so that a {@code FileSystem} of your own can throw them.
 */
public class IsamException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates the exception.
   *
   * @param message what went wrong, where, and what to do about it
   */
  public IsamException(String message) {
    super(message);
  }

  /**
   * Creates the exception with its cause.
   *
   * @param message what went wrong, where, and what to do about it
   * @param cause the underlying failure, or null
   */
  public IsamException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
