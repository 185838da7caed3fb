package io.github.isam4j.prime;

import io.github.isam4j.storage.Page;
import org.jspecify.annotations.Nullable;

/** Helps those who pin several pages at once. */
final class Pins {
  private Pins() {}

  /** Closes and removes every page, also after one has thrown because a read of it faulted. */
  static void closeAll(@Nullable Page[] pages) {
    for (int slot = 0; slot < pages.length; slot++) {
      Page page = pages[slot];
      pages[slot] = null;
      try {
        if (page != null) {
          page.close();
        }
      } catch (RuntimeException | Error e) {
        closeAll(pages);
        throw e;
      }
    }
  }
}
