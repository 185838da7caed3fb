package io.github.isam4j.benchmarks.large;

/** What is measured of a store that is larger than the memory. In every figure less is better. */
enum Figure {
  LOAD("Sorted load", "s"),
  OPEN("Open and first answer", "ms"),
  OPEN_READ("Read from the disk to open and answer", "MiB"),
  LOOKUP("Random lookup", "µs"),
  LOOKUP_READ("Read from the disk for each lookup", "KiB"),
  GET_ALL("`getAll` of 1,000 keys", "µs per key"),
  SCAN("Scan of a tenth of the store", "ns per entry"),
  NEW_KEY("Put of a new key", "µs"),
  NEW_KEY_READ("Read from the disk for each new key", "KiB"),
  OVERWRITE("Overwrite", "µs"),
  OVERWRITE_READ("Read from the disk for each overwrite", "KiB");

  final String work;
  private final String unit;

  Figure(String work, String unit) {
    this.work = work;
    this.unit = unit;
  }

  String title() {
    return work + " (" + unit + ")";
  }

  boolean isTime() {
    return !name().endsWith("_READ");
  }
}
