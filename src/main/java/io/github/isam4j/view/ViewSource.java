package io.github.isam4j.view;

import io.github.isam4j.support.SegmentClosedException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where reads get their view: the engine gives the latest, and a hold always the same. */
public interface ViewSource {
  /**
   * Returns the view for a short read, without holding it, which saves all readers a shared
   * counter. If one of its segments goes meanwhile, the read throws {@link SegmentClosedException},
   * and is to be repeated under {@link #hold}.
   */
  View view();

  /** Returns a view that stays readable until it is closed, or the index is. */
  PinnedView hold();

  /** Runs a short read that has no side effects, twice if need be. */
  default <T extends @Nullable Object> T read(Function<View, T> read) {
    try {
      return read.apply(view());
    } catch (SegmentClosedException replacedMeanwhile) {
      try (PinnedView hold = hold()) {
        return read.apply(hold.view());
      }
    }
  }
}
