package io.github.isam4j.benchmarks.changes;

/** What is done to a store that has been loaded. */
public enum Change {
  LOAD_MORE("Load 1% more, past the end"),
  DELETE_HALF("`deleteRange` of half"),
  APPEND("As many ascending puts again"),
  HOT("As many overwrites, in a twentieth of the keys"),
  WINDOW("As many ascending puts, deleting the oldest 1% by range as they come"),
  UNIFORM("As many overwrites, uniform");

  final String title;

  Change(String title) {
    this.title = title;
  }

  boolean isMadeOfPuts() {
    return this != LOAD_MORE && this != DELETE_HALF;
  }
}
