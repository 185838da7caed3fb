package io.github.isam4j.cli;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.database.IsamDatabase;
import java.nio.file.Path;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a command reads: an index, a table, a whole database, or the part of a database that {@code
 * --index} names. It takes no lock and writes nothing, so it works beside a writer.
 */
final class Opened implements AutoCloseable {
  /** The name of both codecs of a database. */
  static final String DATABASE_CODEC = "isam4j-database-1";

  private static final int MAX_LISTED_NAMES = 20;

  private final Path path;
  private final @Nullable String name;
  private final IsamOptions options;
  private IsamIndex<?, ?> lone;
  private final IsamIndex<byte[], byte[]> bytes;
  private final boolean inDatabase;
  private @Nullable IsamDatabase database;

  Opened(Path path, @Nullable String name, IsamOptions options) {
    this.path = path;
    this.name = name;
    this.options = options.withReadOnly(true);
    IsamIndex<byte[], byte[]> whole = IsamIndex.open(path, Codec.BYTES, Codec.BYTES, this.options);
    this.lone = whole;
    try {
      this.inDatabase = whole.stats().keyCodecName().equals(DATABASE_CODEC);
      this.bytes = name == null ? whole : openNamed(name);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private IsamIndex<byte[], byte[]> openNamed(String wanted) {
    if (!inDatabase) {
      throw new IllegalArgumentException(
          "--index is for databases, and " + path + " is a lone index or table.");
    }
    lone.close();
    if (!database().names().contains(wanted)) {
      throw new IllegalArgumentException(
          "The database at %s has no %s. %s".formatted(path, Words.name(wanted), listOfNames()));
    }
    return database().index(wanted, Codec.BYTES, Codec.BYTES);
  }

  /** The entries as they are stored. Those of a whole database include its list of names. */
  IsamIndex<byte[], byte[]> bytes() {
    return bytes;
  }

  /** Opens the index again with its own codecs, in place of {@link #bytes}. */
  <K, V> IsamIndex<K, V> typed(Codec<K> keys, Codec<V> values) {
    if (name != null) {
      return database().index(name, keys, values);
    }
    lone.close();
    IsamIndex<K, V> typed = IsamIndex.open(path, keys, values, options);
    lone = typed;
    return typed;
  }

  boolean isWholeDatabase() {
    return inDatabase && name == null;
  }

  IsamDatabase database() {
    if (database == null) {
      database = IsamDatabase.open(path, options);
    }
    return database;
  }

  /** A sentence for a message. */
  String listOfNames() {
    Set<String> names = database().names();
    String listed = names.stream().limit(MAX_LISTED_NAMES).map(Words::name).collect(joining(", "));
    return names.isEmpty()
        ? "It is empty."
        : names.size() <= MAX_LISTED_NAMES
            ? "It has " + listed + "."
            : "It has %s and %s more, which isam stats lists."
                .formatted(listed, Words.number(names.size() - MAX_LISTED_NAMES));
  }

  @Override
  public void close() {
    lone.close();
    if (database != null) {
      database.close();
    }
  }
}
