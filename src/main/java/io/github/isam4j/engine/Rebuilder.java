package io.github.isam4j.engine;

import io.github.isam4j.format.Cleanup;
import io.github.isam4j.format.Entry;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.Progress;
import io.github.isam4j.overflow.LogReader;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.reorganize.Reorganizer;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.storage.PageBuffer;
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

  /** So much of the log is carried over at a time, and so much may be left to do under the lock. */
  private static final long BATCH_BYTES = 128 << 10;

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
      Runnable dropOld = new CatchUp(start, next, manifest, task).runAndSwitch();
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

  /** Appends to the next generation what the current one has gained since the rebuild began. */
  private final class CatchUp {
    private final Overflow source;
    private final Generation next;
    private final Manifest manifest;
    private final Progress interrupts;
    private long position;

    CatchUp(View start, Generation next, Manifest manifest, String task) {
      this.source = start.overflow();
      this.position = start.state().position();
      this.next = next;
      this.manifest = manifest;
      this.interrupts = Progress.silent(task);
    }

    Runnable runAndSwitch() {
      // Beside the writers, for as long as that gains on them quickly.
      for (long lag = lag(), before = Long.MAX_VALUE;
          lag > BATCH_BYTES && lag < before - before / 4;
          before = lag, lag = lag()) {
        copy(lag);
      }
      // Then in turns with them, each time copying more than they have added.
      for (long known = position + lag(); ; ) {
        Committer.awaitSync(next.latest());
        long seen = known;
        known = position + lag();
        Runnable dropOld =
            committer.exclusively(
                () -> {
                  copy(8 * BATCH_BYTES + 2 * (position + lag() - seen));
                  return lag() == 0 ? switchOver() : null;
                });
        if (dropOld != null) {
          return dropOld;
        }
      }
    }

    private long lag() {
      return generations.view().state().position() - position;
    }

    /** Copies about so many bytes of the log, or all that there is. */
    private void copy(long bytes) {
      long end = position + lag();
      long stop = Math.min(end, position + bytes);
      LogReader records = source.records(position, end);
      while (position < stop) {
        interrupts.report();
        generations.requireOpen();
        var batch = new Batch();
        for (Entry record = records.next(); record != null; record = records.next()) {
          batch.put(record.copyKey(), record.copyValueOrNull());
          if (records.position() - position >= BATCH_BYTES) {
            break;
          }
        }
        try (var commit = new Commit(next.latest())) {
          commit.write(batch);
          commit.finish();
        }
        position = records.position();
      }
    }

    private Runnable switchOver() {
      // Nothing names the next generation yet, so the switch is what publishes its overflow.
      OverflowSummary synced = next.overflow.appender().vouch(summary -> {});
      return committer.switchTo(next, manifest.with(synced));
    }
  }
}
