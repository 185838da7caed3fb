package io.github.isam4j;

/**
 * Hears how long work is getting on. It is called in the thread that does the work, which for a
 * reorganization that started by itself is a background thread. An exception from it cancels the
 * work, and leaves the index as it was. It may read the index. A write, a reorganization or a close
 * from within it could wait for this very work, and throws {@link IllegalStateException} instead.
 * Tasks may overlap, so it must be safe for many threads.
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
