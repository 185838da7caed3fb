package io.github.isam4j.cli;

import io.github.isam4j.ProgressListener;
import java.io.PrintStream;
import java.util.concurrent.TimeUnit;

/** One line that shows how far long work has come, and is wiped before anything else is written. */
final class ProgressLine implements ProgressListener {
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final int BAR_CELLS = 30;

  private final PrintStream screen;
  private final boolean isShown;

  /** Guarded by this. Work that ends before the first pause does shows nothing. */
  private long lastNanos = System.nanoTime();

  /** Guarded by this. */
  private int shownChars;

  ProgressLine(PrintStream screen, boolean isShown) {
    this.screen = screen;
    this.isShown = isShown;
  }

  @Override
  public synchronized void onProgress(String task, long done, long total) {
    if (!isShown || System.nanoTime() - lastNanos < PAUSE_NANOS) {
      return;
    }
    String line = task + " " + done;
    if (total > 0) {
      double share = Math.min(1, (double) done / total);
      int filled = (int) (share * BAR_CELLS);
      line =
          task
              + " ["
              + "#".repeat(filled)
              + ".".repeat(BAR_CELLS - filled)
              + "] "
              + (int) (100 * share)
              + "%";
    }
    screen.print("\r" + line + " ".repeat(Math.max(0, shownChars - line.length())));
    screen.flush();
    shownChars = line.length();
    lastNanos = System.nanoTime();
  }

  synchronized void clear() {
    if (shownChars > 0) {
      screen.print("\r" + " ".repeat(shownChars) + "\r");
      screen.flush();
      shownChars = 0;
    }
    lastNanos = System.nanoTime();
  }
}
