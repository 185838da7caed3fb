package io.github.isam4j.view;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A view whose generation stays open and on disk until this is closed. For any thread. */
public final class PinnedView implements ViewSource, AutoCloseable {
  private final Generations generations;
  private final AtomicReference<@Nullable View> held;

  /** The caller has counted this hold in the view's generation. */
  PinnedView(Generations generations, View view) {
    this.generations = generations;
    this.held = new AtomicReference<>(view);
  }

  @Override
  public View view() {
    generations.requireOpen();
    View view = held.get();
    if (view == null) {
      throw closed();
    }
    return view;
  }

  @Override
  public PinnedView hold() {
    View view = view();
    if (!view.generation.tryHold()) {
      throw closed();
    }
    return new PinnedView(generations, view);
  }

  public void requireOpenIndex() {
    generations.requireOpen();
  }

  private static IllegalStateException closed() {
    return new IllegalStateException("The snapshot or cursor is closed");
  }

  @Override
  public void close() {
    View view = held.getAndSet(null);
    if (view != null) {
      generations.release(view.generation);
    }
  }
}
