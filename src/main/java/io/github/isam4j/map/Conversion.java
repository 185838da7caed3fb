package io.github.isam4j.map;

/** What the map needs of a codec. Maps whose keys have equal conversions have equal comparators. */
public interface Conversion<T> {
  byte[] encode(T value);

  /** The result may keep the array. */
  T decode(byte[] bytes);
}
