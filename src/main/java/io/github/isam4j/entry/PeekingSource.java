package io.github.isam4j.entry;

import org.jspecify.annotations.Nullable;

/** Sorted entries that can be looked at before they are taken, and taken a range at a time. */
public final class PeekingSource {
  private final EntrySource source;
  private @Nullable Entry upcoming;
  private boolean hasPeeked;

  public PeekingSource(EntrySource source) {
    this.source = source;
  }

  /** The next entry, or null at the end. This spoils the entry that was taken before. */
  public @Nullable Entry peek() {
    if (!hasPeeked) {
      upcoming = source.next();
      hasPeeked = true;
    }
    return upcoming;
  }

  /** The entries below a key; null is past all keys. The rest stay for later. */
  public EntrySource below(byte @Nullable [] high) {
    return () -> {
      Entry next = peek();
      if (next == null || (high != null && next.compareKeyTo(high) >= 0)) {
        return null;
      }
      hasPeeked = false;
      return next;
    };
  }
}
