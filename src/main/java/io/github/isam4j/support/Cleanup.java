package io.github.isam4j.support;

import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.LoggerFactory;

/**
 * Undoes the steps of some work, last first, unless the work gets as far as {@link #dismiss}. For a
 * try-with-resources statement.
 */
public final class Cleanup implements AutoCloseable {
  private final Deque<AutoCloseable> steps = new ArrayDeque<>();

  public <T extends AutoCloseable> T add(T resource) {
    steps.push(resource);
    return resource;
  }

  public void addStep(Runnable step) {
    steps.push(step::run);
  }

  public void dismiss() {
    steps.clear();
  }

  /** Runs every step. A step's failure is logged, lest it hide the one that brought us here. */
  @Override
  public void close() {
    while (!steps.isEmpty()) {
      try {
        steps.pop().close();
      } catch (Exception e) {
        LoggerFactory.getLogger(Cleanup.class).warn("Could not clean up", e);
      } catch (Error e) {
        close();
        throw e;
      }
    }
  }
}
