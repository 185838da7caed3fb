package io.github.isam4j.benchmarks.results;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What is measured. In every row less is better. */
public enum Row {
  LOOKUP("Random lookup", "ns"),
  OVERFLOW_LOOKUP("Random lookup after adding 10%", "ns"),
  OVERWRITTEN_LOOKUP("Random lookup under overwrites", "ns"),
  LOOKUP_BESIDE_WRITER("Random lookup beside a writer", "ns"),
  TYPED_LOOKUP("Random lookup of a typed record", "ns"),
  ABSENT_LOOKUP("Lookup of absent keys", "ns"),
  GET_ALL("`getAll` of 1,000 keys", "ns per key"),
  TWO_THREADS("Lookups on two threads", "ns"),
  LOOKUP_IN_TURNS("Single lookups, the yardstick of `getAll` and two threads", "ns"),
  SCAN("Full scan, copying", "ns per entry"),
  SCAN_NO_ALLOCATION("Full scan without allocation", "ns per entry"),
  SEEK("Seek and read 100 entries", "ns"),
  FIRST_LOAD("First sorted load in a JVM", "ns per entry"),
  SORTED_LOAD("Repeated sorted load", "ns per entry"),
  UNSORTED_LOAD("Repeated unsorted load", "ns per entry"),
  FIRST_ADD("Adding 10% in transactions, first time in a JVM", "ns per entry"),
  ADD("Adding 10% in transactions, repeated", "ns per entry"),
  FILL("Filling with random puts", "ns per entry"),
  PUT_AND_SYNC("Put and sync, after a burst of unsynced puts", "µs"),
  SYNCED_COMMIT("One synced commit", "µs"),
  BARE_SYNC("A bare append and sync", "µs"),
  SIZE("Size on disk", "× raw"),
  REORGANIZING_TAIL("99.9th percentile of lookups while reorganizing", "ns"),
  IDLE_TAIL("99.9th percentile of lookups while idle", "ns"),
  POOLED_LOOKUP("Random lookup with a small page buffer", "ns"),
  POOLED_SCAN("Full scan with a small page buffer", "ns per entry"),
  COLD("Open and 1,000 lookups from a cold disk", "ms"),
  BYTES_WRITTEN("Bytes written while filling", "× raw"),
  LONGEST_STALL("Longest put while filling", "ms"),
  YCSB_A("YCSB A: 50% reads, 50% updates", "ns"),
  YCSB_B("YCSB B: 95% reads, 5% updates", "ns"),
  YCSB_C("YCSB C: reads", "ns"),
  YCSB_D("YCSB D: 95% recent reads, 5% inserts", "ns"),
  YCSB_E("YCSB E: 95% short scans, 5% inserts", "ns"),
  YCSB_F("YCSB F: 50% reads, 50% read-modify-writes", "ns");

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

  /** The row in which the peers' figures for this one stand. */
  public Row peersRow() {
    return this == OVERWRITTEN_LOOKUP ? OVERFLOW_LOOKUP : this;
  }

  /** Whether the row belongs to the JVM that starts with {@link #FIRST_ADD}. */
  public boolean followsWrites() {
    return switch (this) {
      case FIRST_ADD, ADD, OVERFLOW_LOOKUP, OVERWRITTEN_LOOKUP, LOOKUP_BESIDE_WRITER -> true;
      case FILL, BYTES_WRITTEN, LONGEST_STALL, PUT_AND_SYNC, SYNCED_COMMIT, BARE_SYNC -> true;
      case REORGANIZING_TAIL, IDLE_TAIL -> true;
      default -> false;
    };
  }

  /**
   * Whether a store takes part. Each does all of a row's work or none, so a peer that is far behind
   * in a kind of work does it on the records alone, which are the fewest entries with targets.
   *
   * @param dataSet null for YCSB
   */
  boolean appliesTo(StoreKind store, @Nullable DataSet dataSet) {
    boolean onRecords = dataSet == DataSet.RECORDS;
    boolean hasTargets = dataSet != null && dataSet.hasTargets();
    boolean loadsOrReads =
        switch (this) {
          case LOOKUP, ABSENT_LOOKUP, SCAN, SEEK, SIZE, COLD -> true;
          case FIRST_LOAD, SORTED_LOAD, UNSORTED_LOAD -> true;
          default -> false;
        };
    boolean adds = this == FIRST_ADD || this == ADD || this == OVERFLOW_LOOKUP;
    boolean fills = this == FILL || this == BYTES_WRITTEN || this == LONGEST_STALL;
    boolean mixes = this == LOOKUP_BESIDE_WRITER || this == TYPED_LOOKUP || this == PUT_AND_SYNC;
    boolean compares = loadsOrReads || adds || fills || mixes || isYcsb();
    return switch (store) {
      case ISAM4J -> true;
      case ROCKSDB -> compares;
      case LMDB -> compares || this == SCAN_NO_ALLOCATION;
      case SQLITE -> hasTargets && compares && (onRecords || !fills);
      case MVSTORE -> loadsOrReads || (onRecords && adds);
      case MAPDB_TABLE -> hasTargets && loadsOrReads;
      case JE -> onRecords && (loadsOrReads || adds);
      case MAPDB -> onRecords && loadsOrReads;
    };
  }

  /** The data sets without targets get the rows in which the shape of the keys matters most. */
  boolean appliesTo(DataSet dataSet) {
    return switch (this) {
      case LOOKUP, OVERFLOW_LOOKUP, ABSENT_LOOKUP, GET_ALL, LOOKUP_IN_TURNS -> true;
      case SCAN, SCAN_NO_ALLOCATION, SEEK -> true;
      case SORTED_LOAD, UNSORTED_LOAD, ADD, SIZE -> true;
      case TYPED_LOOKUP -> dataSet == DataSet.RECORDS;
      default -> !isYcsb() && dataSet.hasTargets();
    };
  }
}
