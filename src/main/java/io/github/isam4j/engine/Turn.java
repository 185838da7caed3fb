package io.github.isam4j.engine;

import io.github.isam4j.view.Batch;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.View;
import io.github.isam4j.view.ViewSource;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A transaction's turn to write, and its writes. It ends once, with a commit or without. Until then
 * nobody else commits, so every view that it reads has the same entries. Those views do not include
 * the transaction's own writes.
 */
public final class Turn implements AutoCloseable {
  private final Generations generations;
  private final WritePermit permit;
  private final Path path;
  private final Consumer<Batch> commitAndRelease;

  /** Null once the turn has ended. */
  private final AtomicReference<@Nullable Batch> batch = new AtomicReference<>(new Batch());

  /** The caller has taken the permit. */
  Turn(Generations generations, WritePermit permit, Path path, Consumer<Batch> commitAndRelease) {
    this.generations = generations;
    this.permit = permit;
    this.path = path;
    this.commitAndRelease = commitAndRelease;
  }

  /** Returns the writes, and notes that this thread uses the turn. Throws if the turn has ended. */
  public Batch use() {
    generations.requireOpen();
    Batch open = batch.get();
    if (open == null) {
      throw new IllegalStateException("The transaction has ended");
    }
    permit.noteUse();
    return open;
  }

  /** The same views, as long as this turn lasts. */
  public ViewSource during(ViewSource views) {
    return new ViewSource() {
      @Override
      public View view() {
        use();
        return views.view();
      }

      @Override
      public PinnedView hold() {
        use();
        return views.hold();
      }
    };
  }

  public void commit() {
    Batch writes = use();
    if (batch.compareAndSet(writes, null)) {
      commitAndRelease.accept(writes);
    }
  }

  /** For a transaction that has become unreachable. */
  public void abandon() {
    if (batch.get() != null && !generations.isClosed()) {
      LoggerFactory.getLogger(Engine.class)
          .warn(
              "A transaction on the index at {} was dropped without a commit or a close, and has kept other writers waiting until now. Its writes are discarded. Use try-with-resources.",
              path);
    }
    close();
  }

  @Override
  public void close() {
    if (batch.getAndSet(null) != null) {
      permit.release();
    }
  }
}
