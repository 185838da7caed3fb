package io.github.isam4j.reorganize;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.overflow.LogReader;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.Commit;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.Generation;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.View;

/**
 * Appends to the next generation what the current one has gained since the reorganization began.
 */
final class CatchUp {
  /** So much of the log is carried over at a time, and so much may be left to do under the lock. */
  private static final long BATCH_BYTES = 128 << 10;

  private final Generations generations;
  private final Committer committer;
  private final Overflow source;
  private final Generation next;
  private final Manifest manifest;
  private final Progress interrupts;
  private long position;

  CatchUp(
      Generations generations,
      Committer committer,
      View start,
      Generation next,
      Manifest manifest,
      String task) {
    this.generations = generations;
    this.committer = committer;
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
