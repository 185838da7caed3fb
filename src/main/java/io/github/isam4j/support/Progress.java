package io.github.isam4j.support;

import java.util.concurrent.CancellationException;

/** Counts the entries of some long work, reports now and then, and stops it on an interrupt. */
public final class Progress {
  private static final int BYTES_BETWEEN_REPORTS = 1 << 20;
  private static final int BYTES_PER_ENTRY = 64;

  /** Hears of progress, and may throw to stop the work. */
  public interface Listener {
    void onProgress(String task, long done, long total);
  }

  private final String task;
  private final long total;
  private final Listener listener;
  private long done;
  private long unreportedBytes;

  public Progress(String task, long total, Listener listener) {
    this.task = task;
    this.total = total;
    this.listener = listener;
  }

  /** For work that nobody watches, but that an interrupt still stops. */
  public static Progress silent(String task) {
    return new Progress(task, 0, (name, done, total) -> {});
  }

  /** Counts an entry of so many bytes as done. */
  public void advance(long entryBytes) {
    done++;
    handle(entryBytes);
  }

  /** For work that counts bytes, and not entries. */
  public void advanceBy(long bytes) {
    done += bytes;
    handle(bytes);
  }

  /** Notes work on so many bytes that is not counted. */
  public void handle(long bytes) {
    unreportedBytes += BYTES_PER_ENTRY + bytes;
    if (unreportedBytes >= BYTES_BETWEEN_REPORTS) {
      report();
    }
  }

  /** The last chance to stop. */
  public void finish() {
    done = total;
    report();
  }

  public void report() {
    unreportedBytes = 0;
    listener.onProgress(task, Math.min(done, total), total);
    if (Thread.currentThread().isInterrupted()) {
      throw cancelled(task);
    }
  }

  public static CancellationException cancelled(String task) {
    return new CancellationException("An interrupt cancelled the " + task + "; nothing changed");
  }
}
