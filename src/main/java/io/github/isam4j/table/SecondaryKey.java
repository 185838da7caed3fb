package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.table.layout.InvertedList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A way to find a table's records other than by their primary key. Immutable.
 *
 * <p>The table stores a key's name, kind and codec, but cannot store its function. That must depend
 * on nothing but what the record's codec stores, and be safe for many threads. After changing it,
 * call {@link IsamTable#rebuildSecondaryKey}. Each write runs it on the new record and on the old,
 * and appends the entries that differ.
 *
 * <p>A table knows a key by its name. An empty one is an {@link IllegalArgumentException}.
 *
 * @param <R> the type of the records
 * @param <S> the type of this key's values
 */
public final class SecondaryKey<R, S> {
  private final String name;
  private final InvertedList.Kind kind;
  private final Codec<S> codec;
  private final Function<R, ? extends @Nullable Collection<? extends @Nullable S>> values;

  private SecondaryKey(
      String name,
      InvertedList.Kind kind,
      Codec<S> codec,
      Function<R, ? extends @Nullable Collection<? extends @Nullable S>> values) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("A secondary key's name must not be empty");
    }
    this.name = name;
    this.kind = kind;
    this.codec = Objects.requireNonNull(codec, "codec");
    this.values = Objects.requireNonNull(values, "keys");
  }

  /**
   * Makes a key whose value many records may share.
   *
   * @param <R> the type of the records
   * @param <S> the type of the key's values
   * @param name the key's name within its table
   * @param codec encodes and so orders the values; a {@linkplain Codec#tuple tuple} serves too
   * @param key gives a record's value, or null to leave the record out of this key
   * @return the key
   */
  public static <R, S> SecondaryKey<R, S> of(
      String name, Codec<S> codec, Function<R, @Nullable S> key) {
    return new SecondaryKey<>(name, InvertedList.Kind.PLAIN, codec, single(key));
  }

  /**
   * Makes a key whose value no two records may share.
   *
   * @param <R> the type of the records
   * @param <S> the type of the key's values
   * @param name the key's name within its table
   * @param codec encodes and so orders the values
   * @param key gives a record's value, or null, which any number of records may have
   * @return the key
   */
  public static <R, S> SecondaryKey<R, S> unique(
      String name, Codec<S> codec, Function<R, @Nullable S> key) {
    return new SecondaryKey<>(name, InvertedList.Kind.UNIQUE, codec, single(key));
  }

  /**
   * Makes a key of which a record has any number of values, such as tags.
   *
   * @param <R> the type of the records
   * @param <S> the type of the key's values
   * @param name the key's name within its table
   * @param codec encodes and so orders the values
   * @param keys gives a record's values; null stands for none, and nulls and repeats are skipped
   * @return the key
   */
  public static <R, S> SecondaryKey<R, S> multi(
      String name, Codec<S> codec, Function<R, ? extends @Nullable Collection<S>> keys) {
    return new SecondaryKey<>(name, InvertedList.Kind.MULTI, codec, keys);
  }

  private static <R, S> Function<R, Collection<@Nullable S>> single(Function<R, @Nullable S> key) {
    Objects.requireNonNull(key, "key");
    return record -> Collections.singleton(key.apply(record));
  }

  /** {@return the key's name within its table} */
  public String name() {
    return name;
  }

  Codec<S> codec() {
    return codec;
  }

  /** Describes this key as a table stores it. */
  InvertedList storedAs(int id) {
    return new InvertedList(id, name, kind, codec.name());
  }

  List<byte[]> encodedValues(R record) {
    List<byte[]> encoded = new ArrayList<>();
    Collection<? extends @Nullable S> found = values.apply(record);
    if (found != null) {
      for (S value : found) {
        if (value != null) {
          encoded.add(codec.encode(value));
        }
      }
    }
    return encoded;
  }

  @Override
  public String toString() {
    return name;
  }
}
