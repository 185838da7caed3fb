package io.github.isam4j.view;

import io.github.isam4j.entry.KeySpace;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The number of entries in a key space, which is not stored. A count has to read the space's part
 * of the overflow, so this counts once in each generation, and then adds what the commits report. A
 * load needs no report, as it makes a new generation. For any thread; readers take no lock.
 */
public final class KeySpaceSize {
  /**
   * The net number of entries that the reported commits have added. It is {@code before} for the
   * views from the position {@code since} up to {@code position}, and {@code after} for all later
   * views.
   */
  private record Added(long since, long before, long position, long after) {}

  /** What a view had in the space, less what had been added by then. */
  private record Base(WeakReference<Generation> generation, long position, long entryCount) {}

  private final KeySpace space;
  private final boolean hearsCommits;
  private volatile Added added;
  private volatile @Nullable Base base;

  /**
   * @param position of the latest view; no commit to the space may be under way
   * @param hearsCommits whether every later commit to the space will be reported
   */
  public KeySpaceSize(KeySpace space, long position, boolean hearsCommits) {
    this.space = space;
    this.hearsCommits = hearsCommits;
    this.added = new Added(position, 0, position, 0);
  }

  public KeySpace space() {
    return space;
  }

  @SuppressWarnings("ReferenceEquality")
  public long in(View view) {
    Added reported = added;
    if (view.position() < reported.since) {
      return count(view);
    }
    long addedCount = view.position() < reported.position ? reported.before : reported.after;
    Base known = base;
    if (known == null
        || known.generation.get() != view.generation
        || (!hearsCommits && known.position != view.position())) {
      known =
          new Base(new WeakReference<>(view.generation), view.position(), count(view) - addedCount);
      base = known;
    }
    return known.entryCount + addedCount;
  }

  private long count(View view) {
    return view.count(space.low(), space.high());
  }

  /** Under the append lock, after a commit is written and before readers get its view. */
  void noteCommit(long position, long addedCount) {
    if (addedCount != 0) {
      Added last = added;
      added = new Added(last.position, last.after, position, last.after + addedCount);
    }
  }
}
