package io.github.isam4j.view;

/**
 * A view, and a manifest whose segments and log would give that view if they were opened. Until
 * this is closed, the view is held, and the log keeps all that the manifest names.
 */
public final class StoredView implements AutoCloseable {
  private final Generations generations;
  private final Manifest manifest;
  private final PinnedView pinned;

  StoredView(Generations generations, Manifest manifest, PinnedView pinned) {
    this.generations = generations;
    this.manifest = manifest;
    this.pinned = pinned;
  }

  public Manifest manifest() {
    return manifest;
  }

  public View view() {
    return pinned.view();
  }

  @Override
  public void close() {
    pinned.close();
    generations.release(this);
  }
}
