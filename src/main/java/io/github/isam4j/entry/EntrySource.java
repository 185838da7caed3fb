package io.github.isam4j.entry;

import org.jspecify.annotations.Nullable;

/** Entries one after another, for one thread. */
public interface EntrySource {
  /** Returns the next entry, which is good until the next call, or null at the end. */
  @Nullable Entry next();
}
