package io.github.isam4j.view;

import java.nio.file.Path;

/** The names of an index's codecs. The engine only stores them. */
public record CodecNames(String keys, String values) {
  // Both codecs of a table, or of a database, have such a name. It also gives the format.
  public static final String OF_TABLE = "isam4j-table-1";
  public static final String OF_DATABASE = "isam4j-database-1";

  /** How an opener's codecs meet an index. */
  public interface Policy {
    /** The names for a new index. */
    CodecNames forNewIndex();

    /** Returns the names to store from now on, or throws if the index cannot be read. */
    CodecNames accept(CodecNames stored, Path path);
  }

  /** For work on bytes alone, in an index that exists. */
  public static final Policy ANY =
      new Policy() {
        @Override
        public CodecNames forNewIndex() {
          throw new IllegalStateException("Only an index that exists can be read without codecs");
        }

        @Override
        public CodecNames accept(CodecNames stored, Path path) {
          return stored;
        }
      };
}
