package io.github.isam4j.entry;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Entries one after another, for one thread. */
public interface EntrySource {
  /** Returns the next entry, which is good until the next call, or null at the end. */
  @Nullable Entry next();

  /**
   * Moves the entry that {@link #next} has returned on in place, if that is quick. If not, it
   * returns false, and {@code next} has to.
   */
  default boolean step() {
    return false;
  }

  /** The entries of one source after another. */
  static EntrySource concat(List<EntrySource> sources) {
    Deque<EntrySource> rest = new ArrayDeque<>(sources);
    return () -> {
      Entry next = null;
      while (!rest.isEmpty() && (next = rest.getFirst().next()) == null) {
        rest.removeFirst();
      }
      return next;
    };
  }
}
