package io.github.isam4j.reorganize;

import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.support.Wait;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.Generation;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.View;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replaces the current generation while others read and write: it has a {@link MergePass} build the
 * next prime area, carries over what was written meanwhile, and switches. One reorganization runs
 * at a time.
 */
public final class Reorganizer {
  private static final Logger LOG = LoggerFactory.getLogger(Reorganizer.class);

  private final IndexContainer container;
  private final Generations generations;
  private final Committer committer;
  private final PageBuffer buffer;
  private final long sortBudgetBytes;
  private final Progress.Listener listener;

  /** Held for a whole reorganization, so the current generation stays current and needs no hold. */
  private final ReentrantLock reorganizationLock = new ReentrantLock();

  public Reorganizer(
      IndexContainer container,
      Generations generations,
      Committer committer,
      PageBuffer buffer,
      long sortBudgetBytes,
      Progress.Listener listener) {
    this.container = container;
    this.generations = generations;
    this.committer = committer;
    this.buffer = buffer;
    this.sortBudgetBytes = sortBudgetBytes;
    this.listener = listener;
  }

  /** Reorganizes, if the view that it finds when its turn comes is worth that. */
  public void reorganizeIf(Predicate<View> worthIt) {
    reorganize("reorganization", null, worthIt);
  }

  /** The caller has the write permit, so that the load is the newest write. */
  public void load(ExternalSorter load) {
    reorganize("load", load, view -> true);
  }

  /** For a closing index, in which a reorganization stops at its next report. */
  public void awaitIdle() {
    Wait.lock(reorganizationLock, this::describeWait);
    try {
      LOG.debug("No reorganization of {} runs any more", container.path());
    } finally {
      reorganizationLock.unlock();
    }
  }

  private String describeWait() {
    return "a reorganization or load of the index at " + container.path();
  }

  private void reorganize(String task, @Nullable ExternalSorter load, Predicate<View> worthIt) {
    Wait.lockOrCancel(reorganizationLock, 0, task, this::describeWait);
    try {
      View start = committer.secureRecovered();
      if (worthIt.test(start)) {
        long startNanos = System.nanoTime();
        replace(start, task, load).run();
        LOG.info(
            "Finished the {} of {} in {} ms: {} overflow records merged, {} entries in {} levels",
            task,
            container.path(),
            TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos),
            start.state().recordCount(),
            committer.manifest().prime().entryCount(),
            committer.manifest().prime().levelCount());
      }
    } finally {
      reorganizationLock.unlock();
    }
  }

  /** Returns the step that lets the old generation go. */
  private Runnable replace(View start, String task, @Nullable ExternalSorter load) {
    start.generation.forgetChecks();
    var merge = new MergePass(container, start.prime(), start.overflow(), start.state());
    Progress progress = progress(task, merge.stepCount(load));
    progress.report();
    Manifest old = committer.manifest();
    Shape shape = old.shape();
    var id = GenerationId.create(old.generation().number() + 1, shape.pageBytesOrDefault());
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.deleteGeneration(id));
      PrimeSummary prime = merge.write(id, shape, load, sortBudgetBytes, progress);
      long count = old.reorganizations() + (load == null ? 1 : 0);
      OverflowSummary empty = Overflow.create(container, id);
      var manifest = new Manifest(old.indexId(), old.codecs(), shape, count, id, prime, empty);
      manifest.writeSpare(container);
      container.sync();
      Generation next = cleanup.add(Generation.open(container, manifest, buffer));
      progress.finish();
      Runnable dropOld =
          new CatchUp(generations, committer, start, next, manifest, task).runAndSwitch();
      cleanup.dismiss();
      return dropOld;
    }
  }

  public Progress progress(String task, long total) {
    return new Progress(
        task,
        total,
        (name, done, all) -> {
          listener.onProgress(name, done, all);
          generations.requireOpen();
        });
  }
}
