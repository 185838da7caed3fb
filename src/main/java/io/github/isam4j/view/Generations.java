package io.github.isam4j.view;

import io.github.isam4j.format.IndexContainer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The view that readers get, and the old generations that some still hold. No reader waits here.
 */
public final class Generations implements ViewSource {
  private final IndexContainer container;
  private final Set<Generation> retired = ConcurrentHashMap.newKeySet();

  /** Written under the append lock. */
  private volatile View latest;

  private volatile boolean closed;

  public Generations(IndexContainer container, Generation current) {
    this.container = container;
    this.latest = current.latest();
  }

  @Override
  public View view() {
    requireOpen();
    return latest;
  }

  @Override
  public PinnedView hold() {
    while (true) {
      View view = view();
      if (view.generation.tryHold()) {
        return new PinnedView(this, view);
      }
    }
  }

  public void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The index at " + container.path() + " is closed");
    }
  }

  public boolean isClosed() {
    return closed;
  }

  public Generation current() {
    return latest.generation;
  }

  void publish(View view) {
    latest = view;
  }

  /**
   * Makes a generation the current one. Returns the step that lets the old one go, which is slow.
   */
  Runnable switchTo(Generation next) {
    Generation old = current();
    retired.add(old);
    latest = next.latest();
    return () ->
        old.retire(
            () -> {
              container.deleteGeneration(old.id);
              retired.remove(old);
            });
  }

  /** Refuses all use from now on. */
  public void beginClose() {
    closed = true;
  }

  public void closeAll() {
    retired.forEach(Generation::close);
    current().close();
  }
}
