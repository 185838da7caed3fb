package io.github.isam4j.overflow;

/** What a record does. The order is part of the format: a record's tag is its place, from 1. */
public enum Change {
  INSERT(1),

  /**
   * Gives a present key a value, and does not say how large the old one was. A copy step writes it.
   */
  REWRITE(0),

  /** Only format 1 wrote this. It does not say how large the deleted value was. */
  UNSIZED_DELETE(-1),

  UPDATE(0),
  DELETE(-1),

  /** The copy of a delete, whose key is absent already. */
  REDELETE(0),

  /** Belongs to no chain, and says itself how many entries it has deleted. */
  RANGE_DELETE(0);

  public final int addedEntries;

  Change(int addedEntries) {
    this.addedEntries = addedEntries;
  }

  boolean isTombstone() {
    return this == DELETE || this == REDELETE || this == UNSIZED_DELETE;
  }

  boolean statesReplacedLength() {
    return this == UPDATE || this == DELETE;
  }
}
