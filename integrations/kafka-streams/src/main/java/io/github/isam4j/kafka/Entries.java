package io.github.isam4j.kafka;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Entries under their stored keys, in the order of a scan. For one thread at a time. */
interface Entries extends AutoCloseable {
  Entries NONE = () -> null;

  /** The next entry, whose value belongs to the caller, or null from the end on. */
  @Nullable Write next();

  @Override
  default void close() {}

  /** Gives each entry another key, which must keep their order. */
  default Entries withKeys(UnaryOperator<byte[]> change) {
    Entries source = this;
    return new Entries() {
      @Override
      public @Nullable Write next() {
        Write entry = source.next();
        return entry == null
            ? null
            : new Write(Bytes.wrap(change.apply(entry.key.get())), entry.value);
      }

      @Override
      public void close() {
        source.close();
      }
    };
  }

  /** Opens all parts now, so that they show one moment, and merges them. */
  static <T> Entries merge(List<T> parts, Function<T, Entries> open, boolean reversed) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? NONE : open.apply(parts.get(0));
    }
    int half = parts.size() / 2;
    Entries first = merge(parts.subList(0, half), open, reversed);
    try {
      return new Merge(first, merge(parts.subList(half, parts.size()), open, reversed), reversed);
    } catch (RuntimeException | Error e) {
      first.close();
      throw e;
    }
  }

  /** Lays newer entries over older ones. A newer entry without a value hides its key. */
  final class Merge implements Entries {
    private final Entries newer;
    private final Entries older;
    private final int direction;
    private @Nullable Write nextNewer;
    private @Nullable Write nextOlder;

    Merge(Entries newer, Entries older, boolean reversed) {
      this.newer = newer;
      this.older = older;
      this.direction = reversed ? -1 : 1;
    }

    @Override
    public @Nullable Write next() {
      while (true) {
        nextNewer = nextNewer != null ? nextNewer : newer.next();
        nextOlder = nextOlder != null ? nextOlder : older.next();
        Write over = nextNewer;
        Write under = nextOlder;
        int order = over == null ? 1 : under == null ? -1 : direction * over.compareTo(under.key);
        if (order >= 0) {
          nextOlder = null;
        }
        if (over == null || order > 0) {
          return under;
        }
        nextNewer = null;
        if (over.value != null) {
          return over;
        }
      }
    }

    @Override
    public void close() {
      try (older) {
        newer.close();
      }
    }
  }
}
