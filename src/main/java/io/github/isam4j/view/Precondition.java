package io.github.isam4j.view;

/** What a write asks of its key. */
public enum Precondition {
  ALWAYS,
  IF_ABSENT,
  IF_PRESENT;

  public boolean isMet(boolean present) {
    return this == ALWAYS || present == (this == IF_PRESENT);
  }
}
