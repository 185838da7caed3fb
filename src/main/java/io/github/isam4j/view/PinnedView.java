package io.github.isam4j.view;

import org.jspecify.annotations.Nullable;

/** A view whose generation stays open and on disk until this is closed. For any thread. */
public final class PinnedView implements ViewSource, AutoCloseable {
  private final Generations generations;

  /** For a view of one index in a database: throws once the handle to that is closed. */
  private final @Nullable Runnable handleCheck;

  /** Null once closed. Changed under the lock of this. */
  private volatile @Nullable View held;

  /** Guarded by this. */
  private boolean keepsFiles = true;

  /** The caller has counted this hold in the view's generation. */
  PinnedView(Generations generations, View view) {
    this(generations, view, null);
  }

  private PinnedView(Generations generations, View view, @Nullable Runnable handleCheck) {
    this.generations = generations;
    this.handleCheck = handleCheck;
    this.held = view;
  }

  @Override
  public View view() {
    requireOpenIndex();
    View view = held;
    if (view == null) {
      throw closed();
    }
    return view;
  }

  @Override
  public PinnedView hold() {
    return hold(handleCheck);
  }

  /** Returns another hold, each use of which runs a check first. */
  public PinnedView hold(@Nullable Runnable check) {
    View view = view();
    if (!view.generation.tryHold()) {
      throw closed();
    }
    return new PinnedView(generations, view, check);
  }

  public void requireOpenIndex() {
    generations.requireOpen();
    if (handleCheck != null) {
      handleCheck.run();
    }
  }

  /** As above, but it may miss a close that another thread is making at this moment. */
  public void requireNoEarlierClose() {
    generations.requireNoEarlierClose();
    if (handleCheck != null) {
      handleCheck.run();
    }
  }

  private static IllegalStateException closed() {
    return new IllegalStateException("The snapshot or cursor is closed");
  }

  /**
   * For a cursor that has passed its last entry. The view stays readable, as it does for a reader
   * in another process, but the files that the index no longer needs are deleted.
   */
  public void letFilesGo() {
    boolean wasLast;
    synchronized (this) {
      View view = held;
      wasLast = view != null && keepsFiles && view.generation.releaseFiles();
      keepsFiles = false;
    }
    if (wasLast) {
      generations.sweepSoon();
    }
  }

  @Override
  public void close() {
    boolean wasLast;
    synchronized (this) {
      View view = held;
      held = null;
      wasLast =
          view != null
              && (keepsFiles ? view.generation.release() : view.generation.releaseSegments());
    }
    if (wasLast) {
      generations.sweepSoon();
    }
  }
}
