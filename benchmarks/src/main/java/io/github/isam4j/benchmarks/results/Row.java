package io.github.isam4j.benchmarks.results;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.util.Optional;

/** What is measured. In every row less is better. */
public enum Row {
  LOOKUP("Random lookup", "ns"),
  OVERFLOW_LOOKUP("Random lookup after 10% more", "ns"),
  ABSENT_LOOKUP("Lookup of absent keys", "ns"),
  GET_ALL("`getAll` of 1,000 keys", "ns per key"),
  TWO_THREADS("Lookups on two threads", "ns"),
  LOOKUP_IN_TURNS("Single lookups on one thread, in turns", "ns"),
  SCAN("Full scan, copying", "ns per entry"),
  SCAN_NO_ALLOCATION("Full scan, no allocation", "ns per entry"),
  SEEK("Seek and 100 entries", "ns"),
  SORTED_LOAD("Sorted load", "ns per entry"),
  UNSORTED_LOAD("Unsorted load", "ns per entry"),
  ADD("10% more, in transactions", "ns per entry"),
  FILL("Filling with random puts", "ns per entry"),
  SYNCED_COMMIT("One synced commit", "µs"),
  BARE_SYNC("A bare append and sync", "µs"),
  SIZE("Size on disk", "× raw"),
  REORGANIZING_TAIL("99.9th percentile, reorganizing", "ns"),
  IDLE_TAIL("99.9th percentile, idle", "ns"),
  POOLED_LOOKUP("Random lookup, pool of a tenth", "ns"),
  POOLED_SCAN("Full scan, pool of a tenth", "ns per entry"),
  COLD("Open and 1,000 lookups, cold cache", "ms"),
  BYTES_WRITTEN("Bytes written while filling", "× raw"),
  LONGEST_STALL("Longest put while filling", "ms"),
  YCSB_A("A: 50% reads, 50% updates", "ns"),
  YCSB_B("B: 95% reads, 5% updates", "ns"),
  YCSB_C("C: reads", "ns"),
  YCSB_D("D: 95% recent reads, 5% inserts", "ns"),
  YCSB_E("E: 95% short scans, 5% inserts", "ns"),
  YCSB_F("F: 50% reads, 50% read-modify-writes", "ns");

  private final String title;
  private final String unit;

  Row(String title, String unit) {
    this.title = title;
    this.unit = unit;
  }

  public String title() {
    return title;
  }

  public String unit() {
    return unit;
  }

  public boolean isYcsb() {
    return name().startsWith("YCSB");
  }

  /** The row that isam4j's figure is set against, where that is not a peer's figure. */
  public Optional<Row> yardstick() {
    return switch (this) {
      case GET_ALL, TWO_THREADS -> Optional.of(LOOKUP_IN_TURNS);
      case SYNCED_COMMIT -> Optional.of(BARE_SYNC);
      case REORGANIZING_TAIL -> Optional.of(IDLE_TAIL);
      default -> Optional.empty();
    };
  }

  public boolean appliesTo(StoreKind store) {
    return store == StoreKind.ISAM4J
        || switch (this) {
          case LOOKUP, ABSENT_LOOKUP, SCAN, SEEK, SORTED_LOAD, UNSORTED_LOAD, SIZE, COLD -> true;
          case OVERFLOW_LOOKUP, ADD, FILL, BYTES_WRITTEN, LONGEST_STALL -> store.takesWrites();
          case SCAN_NO_ALLOCATION -> store == StoreKind.LMDB;
          default -> isYcsb() && (store == StoreKind.LMDB || store == StoreKind.ROCKSDB);
        };
  }

  /** The data sets without targets get the rows in which the shape of the keys matters most. */
  public boolean appliesTo(DataSet dataSet) {
    return switch (this) {
      case LOOKUP, OVERFLOW_LOOKUP, ABSENT_LOOKUP, GET_ALL, LOOKUP_IN_TURNS -> true;
      case SCAN, SCAN_NO_ALLOCATION, SEEK -> true;
      case SORTED_LOAD, UNSORTED_LOAD, ADD, SIZE -> true;
      default -> !isYcsb() && dataSet.hasTargets();
    };
  }
}
