package io.github.isam4j.view;

/** Whether a write requires its key to be present, to be absent, or neither. */
public enum Precondition {
  ALWAYS,
  IF_ABSENT,
  IF_PRESENT;

  public boolean isMet(boolean present) {
    return this == ALWAYS || present == (this == IF_PRESENT);
  }
}
