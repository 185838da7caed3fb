package io.github.isam4j;

import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.view.CodecNames;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a pair of codecs may open an index.
 *
 * @param name that of the index in its database, or null for one that has its directory to itself
 */
record CodecCheck(Codec<?> keys, Codec<?> values, @Nullable String name)
    implements CodecNames.Policy {
  /** What a key codec's name marks an index as, and how that is opened alone and in a database. */
  private enum Kind {
    INDEX("an index", "IsamIndex.open", "IsamDatabase.index"),
    TABLE("a table", "IsamTable.open", "IsamDatabase.table"),
    DATABASE("a database", "IsamDatabase.open", "Codec.BYTES");

    private final String noun;
    private final String alone;
    private final String named;

    Kind(String noun, String alone, String named) {
      this.noun = noun;
      this.alone = alone;
      this.named = named;
    }

    static Kind of(String keyCodecName) {
      return switch (keyCodecName) {
        case CodecNames.OF_TABLE -> TABLE;
        case CodecNames.OF_DATABASE -> DATABASE;
        default -> INDEX;
      };
    }
  }

  CodecCheck {
    Objects.requireNonNull(keys, "keys");
    Objects.requireNonNull(values, "values");
  }

  @Override
  public CodecNames forNewIndex() {
    return new CodecNames(keys.name(), values.name());
  }

  @Override
  public CodecNames accept(CodecNames stored, Path path) {
    boolean keysFit = isBytes(keys) || keys.name().equals(stored.keys());
    if (!keysFit || !(isBytes(values) || values.canRead(stored.values()))) {
      throw new IncompatibleIndexException(describeMismatch(stored, path));
    }
    // A value codec that has grown leaves its name, so that an older one is refused from now on.
    return isBytes(values) ? stored : new CodecNames(stored.keys(), values.name());
  }

  private String describeMismatch(CodecNames stored, Path path) {
    String place = (name == null ? "" : "'" + name + "' in the database ") + "at " + path;
    Kind found = Kind.of(stored.keys());
    Kind wanted = Kind.of(keys.name());
    if (found != wanted) {
      return "What is %s is %s, not %s. Open it with %s."
          .formatted(
              name == null ? place : "named " + place,
              found.noun,
              wanted.noun,
              name == null ? found.alone : found.named);
    }
    return ("Expected keys of %s and values of %s in the index %s, found keys of %s and values of"
            + " %s. Open it with those codecs, or with Codec.BYTES.")
        .formatted(keys.name(), values.name(), place, stored.keys(), stored.values());
  }

  private static boolean isBytes(Codec<?> codec) {
    return codec.name().equals(Codec.BYTES.name());
  }
}
