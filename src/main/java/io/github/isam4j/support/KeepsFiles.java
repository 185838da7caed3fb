package io.github.isam4j.support;

/** A snapshot, as a table's cursor over a secondary key needs it once it has passed its end. */
public interface KeepsFiles {
  /** Stays readable until it is closed, but no longer keeps unused files from being deleted. */
  void letFilesGo();
}
