package io.github.isam4j.reorganize;

/** One piece of the Reorganizer's work, on the segments from {@code first} up to {@code end}. */
record Step(Kind kind, int first, int end, Reason reason) {
  enum Kind {
    /** Sorts their overflow and merges it in. See {@link MergePass}. */
    MERGE,

    /** Appends the last record of each key again, so that the older ones do not hold the log. */
    COPY
  }

  enum Reason {
    /** Nearly all of the segment has been deleted. */
    DEAD,

    /** The chains take too much heap. */
    HEAP,

    /** The segment alone has far more overflow than its share. */
    HOT,

    /** Too much of the prime area has been replaced or deleted. */
    FREED,

    /** There are too many records for the size of the prime area. */
    RECORDS,

    /** The log is too long, and this segment has its oldest record. */
    LOG
  }
}
