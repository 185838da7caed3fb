package io.github.isam4j.support;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Releases what users have dropped without closing. One thread serves all indexes, and it ends when
 * it has nothing left to watch, so that it never keeps an application's classes loaded.
 */
public final class Unreachable {
  private static volatile WeakReference<@Nullable Cleaner> shared = new WeakReference<>(null);

  private Unreachable() {}

  /** Runs the release once: on {@code clean}, or when the owner is unreachable. */
  public static Cleaner.Cleanable watch(Object owner, Runnable release) {
    Cleaner known = shared.get();
    Cleaner cleaner = known != null ? known : start();
    return cleaner.register(
        owner,
        () -> {
          try {
            release.run();
          } finally {
            Reference.reachabilityFence(cleaner);
          }
        });
  }

  private static synchronized Cleaner start() {
    Cleaner cleaner = shared.get();
    if (cleaner == null) {
      cleaner = Cleaner.create();
      shared = new WeakReference<>(cleaner);
    }
    return cleaner;
  }
}
