package io.github.isam4j.support;

/**
 * Lets a table's cursor over a secondary key release the files of its snapshot, once the cursor has
 * passed its last entry.
 */
public interface KeepsFiles {
  /** Stays readable until it is closed, but no longer keeps unused files from being deleted. */
  void letFilesGo();
}
