package io.github.isam4j.map;

import org.jspecify.annotations.Nullable;

/** What the map needs of an index, with keys and values as they are stored. */
public interface ByteIndex {
  byte @Nullable [] get(byte[] key);

  boolean containsKey(byte[] key);

  long count(MapBounds bounds);

  /** Starts before the first entry within the bounds, and moves in their direction. */
  Entries scan(MapBounds bounds);

  /** Returns whether the key was present. */
  boolean delete(byte[] key);

  /** Deletes in one commit. */
  void deleteAll(MapBounds bounds);

  /** Waits for the turn to write, and keeps all other writers out until that is closed. */
  Turn begin();

  /** A cursor. Each key and value that it returns is a new array. */
  interface Entries extends AutoCloseable {
    boolean next();

    byte[] key();

    byte[] value();

    @Override
    void close();
  }

  /** A transaction. Closing it without a commit discards its writes. */
  interface Turn extends AutoCloseable {
    void put(byte[] key, byte[] value);

    void delete(byte[] key);

    void commit();

    @Override
    void close();
  }
}
