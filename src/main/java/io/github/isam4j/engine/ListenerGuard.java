package io.github.isam4j.engine;

import io.github.isam4j.support.Progress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Calls the progress listener of one index or table, and knows which threads are inside it. Such a
 * thread may hold the Reorganizer's turn, for which a writer or a closer may be waiting. If it then
 * wrote or closed too, each would wait for the other.
 */
public final class ListenerGuard implements Progress.Listener {
  private final Progress.Listener listener;
  private final Set<Thread> inside = ConcurrentHashMap.newKeySet();

  public ListenerGuard(Progress.Listener listener) {
    this.listener = listener;
  }

  @Override
  public void onProgress(String task, long done, long total) {
    // A listener may start a backup, and so be called again from within itself.
    boolean outermost = inside.add(Thread.currentThread());
    try {
      listener.onProgress(task, done, total);
    } finally {
      if (outermost) {
        inside.remove(Thread.currentThread());
      }
    }
  }

  /** Refuses always, and not only when it would hang, so that the first test shows the mistake. */
  public void requireOutside() {
    if (!inside.isEmpty() && inside.contains(Thread.currentThread())) {
      throw new IllegalStateException(
          "A progress listener must not write to its index or table, reorganize it or close it."
              + " Throw to cancel the work, or do this once the work has returned.");
    }
  }
}
