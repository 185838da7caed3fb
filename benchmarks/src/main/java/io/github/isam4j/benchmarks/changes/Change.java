package io.github.isam4j.benchmarks.changes;

/** What is done to a store that has been loaded. */
public enum Change {
  LOAD_MORE("Load 1% more records, past the last key"),
  DELETE_HALF("Delete half of the records with `deleteRange`"),
  APPEND("Append by puts"),
  HOT("Overwrite, within a twentieth of the keys"),
  WINDOW("Append, and delete the oldest by range"),
  UNIFORM("Overwrite, anywhere");

  final String title;

  Change(String title) {
    this.title = title;
  }

  boolean isMadeOfPuts() {
    return this != LOAD_MORE && this != DELETE_HALF;
  }
}
