package io.github.isam4j.entry;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Entries one after another, for one thread. */
public interface EntrySource {
  /** Returns the next entry, which is good until the next call, or null at the end. */
  @Nullable Entry next();

  /** The quick way on from the entry that {@link #next} has just returned, if there is one. */
  default @Nullable Stepper stepper() {
    return null;
  }

  /** Moves an entry on in place. Going straight to one spares a scan the layers in between. */
  interface Stepper {
    /**
     * Returns false if the next entry is not at hand. Then the source's {@code next} has to move.
     */
    boolean step();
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
