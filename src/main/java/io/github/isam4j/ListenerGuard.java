package io.github.isam4j;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Calls one index's progress listener, and knows which threads are inside it. Such a thread may
 * hold the Reorganizer's turn, for which a writer or a closer may be waiting. If it then wrote or
 * closed too, each would wait for the other.
 */
final class ListenerGuard implements ProgressListener {
  private final ProgressListener listener;
  private final Set<Thread> inside = ConcurrentHashMap.newKeySet();

  ListenerGuard(ProgressListener listener) {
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
  void requireOutside() {
    if (!inside.isEmpty() && inside.contains(Thread.currentThread())) {
      throw new IllegalStateException(
          "A progress listener must not write to its index, reorganize it or close it."
              + " Throw to cancel the work, or do this once the work has returned.");
    }
  }
}
