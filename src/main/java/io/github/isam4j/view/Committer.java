package io.github.isam4j.view;

import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.support.Wait;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Makes every change to the current generation and to the manifest, one at a time, under the append
 * lock. Syncs happen outside it, so that writers share them.
 *
 * <p>An {@link Error}, such as a full heap, may strike between any two statements, also between a
 * change to the storage and the same change in memory. So after one, only a reopen is safe.
 */
public final class Committer {
  private final IndexContainer container;
  private final Generations generations;
  private final Consumer<OverflowSummary> publishOverflow = this::publishOverflow;

  /** Fair, so that a writer and a reorganization that is catching up take turns. */
  private final ReentrantLock appendLock = new ReentrantLock(true);

  private final Supplier<String> appendWait;

  /** The durable manifest. Written under the append lock. */
  private volatile Manifest manifest;

  public Committer(IndexContainer container, Generations generations, Manifest manifest) {
    this.container = container;
    this.generations = generations;
    this.manifest = manifest;
    this.appendWait = () -> "another thread's commit to the index at " + container.path();
  }

  public Manifest manifest() {
    return manifest;
  }

  /** The views before and after a commit, and what its writer has made of it. */
  public record Outcome(View before, View after, long result) {}

  /** Commits what the writer does, whole or not at all, and shows it to readers. */
  public Outcome commit(ToLongFunction<Commit> writer) {
    Wait.lock(appendLock, appendWait);
    try {
      View before = generations.view();
      container.requireWritable();
      before.overflow().appender().prepare(publishOverflow);
      try (var commit = new Commit(before)) {
        long result = writer.applyAsLong(commit);
        View after = commit.finish();
        generations.publish(after);
        return new Outcome(before, after, result);
      }
    } catch (Error e) {
      container.distrust(e);
      throw e;
    } finally {
      appendLock.unlock();
    }
  }

  /** Returns once all commits so far survive power loss. */
  public void sync() {
    awaitSync(secureRecovered());
  }

  /** Makes the commits that a recovery has found durable, if any, and returns the latest view. */
  public View secureRecovered() {
    Wait.lock(appendLock, appendWait);
    try {
      View latest = generations.view();
      container.requireWritable();
      latest.overflow().appender().secureRecovered(publishOverflow);
      return latest;
    } catch (Error e) {
      container.distrust(e);
      throw e;
    } finally {
      appendLock.unlock();
    }
  }

  /** Returns once the commits of a view that {@link #commit} has given survive power loss. */
  public static void awaitSync(View view) {
    view.overflow().appender().awaitSync(view.state().position());
  }

  /** Runs an action while nobody commits. */
  public <T extends @Nullable Object> T exclusively(Supplier<T> action) {
    Wait.lock(appendLock, appendWait);
    try {
      return action.get();
    } finally {
      appendLock.unlock();
    }
  }

  /**
   * Makes a generation that has all commits, and is durable as its manifest says, the current one.
   * The caller has the append lock, and runs the result after giving it up.
   */
  public Runnable switchTo(Generation next, Manifest nextManifest) {
    Manifest old = manifest;
    try {
      publish(nextManifest);
      generations.current().overflow.appender().retire();
      return generations.switchTo(next);
    } catch (Error e) {
      container.distrust(e);
      manifest = old;
      throw e;
    }
  }

  /** The last change of a closing index. */
  public void finish() {
    Wait.lock(appendLock, appendWait);
    try {
      container.requireWritable();
      generations.current().overflow.appender().finish(publishOverflow);
    } finally {
      appendLock.unlock();
    }
  }

  private void publishOverflow(OverflowSummary summary) {
    publish(manifest.with(summary));
  }

  private void publish(Manifest next) {
    next.publish(container);
    manifest = next;
  }
}
