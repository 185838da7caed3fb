package io.github.isam4j.engine;

import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.reorganize.Reorganizer;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replaces the current generation while others read and write: it has the Reorganizer build the
 * next prime area, carries over what was written meanwhile, and switches. One rebuild runs at a
 * time.
 */
final class Rebuilder {
  private static final Logger LOG = LoggerFactory.getLogger(Rebuilder.class);

  private final IndexContainer container;
  private final Generations generations;
  private final Committer committer;
  private final PageBuffer buffer;
  private final Settings settings;

  /** Held for a whole rebuild, so the current generation stays current and needs no hold. */
  private final ReentrantLock rebuildLock = new ReentrantLock();

  Rebuilder(
      IndexContainer container,
      Generations generations,
      Committer committer,
      PageBuffer buffer,
      Settings settings) {
    this.container = container;
    this.generations = generations;
    this.committer = committer;
    this.buffer = buffer;
    this.settings = settings;
  }

  /** Reorganizes, if the view that it finds when its turn comes is worth that. */
  void reorganizeIf(Predicate<View> worthIt) {
    rebuild("reorganization", null, worthIt);
  }

  /** The caller has the write permit, so that the load is the newest write. */
  void load(ExternalSorter load) {
    rebuild("load", load, view -> true);
  }

  /** For a closing index, in which a rebuild stops at its next report. */
  void awaitIdle() {
    rebuildLock.lock();
    try {
      LOG.debug("No rebuild of {} runs any more", container.path());
    } finally {
      rebuildLock.unlock();
    }
  }

  private void rebuild(String task, @Nullable ExternalSorter load, Predicate<View> worthIt) {
    try {
      rebuildLock.lockInterruptibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Progress.cancelled(task);
    }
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
      rebuildLock.unlock();
    }
  }

  /** Returns the step that lets the old generation go. */
  private Runnable replace(View start, String task, @Nullable ExternalSorter load) {
    start.generation.forgetChecks();
    var reorganizer = new Reorganizer(container, start.prime(), start.overflow(), start.state());
    Progress progress = progress(task, reorganizer.stepCount(load));
    progress.report();
    Manifest old = committer.manifest();
    Shape shape = old.shape();
    var id = GenerationId.create(old.generation().number() + 1, shape.pageBytesOrDefault());
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.deleteGeneration(id));
      PrimeSummary prime = reorganizer.write(id, shape, load, settings.sortBudgetBytes(), progress);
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

  Progress progress(String task, long total) {
    return new Progress(
        task,
        total,
        (name, done, all) -> {
          settings.listener().onProgress(name, done, all);
          generations.requireOpen();
        });
  }
}
