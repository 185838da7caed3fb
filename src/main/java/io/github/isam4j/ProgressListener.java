package io.github.isam4j;

/**
 * Is told the progress of long work. It is called in the thread that does the work, which is a
 * background thread for an automatic reorganization. Tasks may overlap, so a listener must be safe
 * for many threads.
 *
 * <p>If the listener throws an exception, the work is cancelled and the index keeps the entries
 * that it had. The listener may read the index. If it tries to write, reorganize or close the
 * index, that call throws {@link IllegalStateException}, because it might wait for the work that
 * has called the listener.
 */
@FunctionalInterface
public interface ProgressListener {
  /**
   * Called at the start, about once for each megabyte, and at the end with {@code done == total}.
   *
   * @param task a name to show, such as "load", "reorganization" or "backup"; one call may run
   *     several tasks, and later versions may add others
   * @param done the steps so far, which never decrease within one task
   * @param total the steps that are expected
   */
  void onProgress(String task, long done, long total);
}
