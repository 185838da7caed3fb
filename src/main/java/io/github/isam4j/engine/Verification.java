package io.github.isam4j.engine;

import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.repair.Verifier;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.StoredManifest;
import io.github.isam4j.view.View;
import java.util.function.LongFunction;

/**
 * Opens an index's files afresh for the {@link Verifier}. The stored index must be sound, and have
 * at least the commits that the open one has.
 */
final class Verification {
  private Verification() {}

  static void run(
      IndexContainer container,
      StoredManifest knownManifest,
      View known,
      LongFunction<Progress> progress) {
    // So that no read returns what the verification is about to find damaged.
    known.generation.forgetChecks();
    try (var cleanup = new Cleanup()) {
      Cache.Account own = cleanup.add(new Cache(Verifier.BUDGET_BYTES).open());
      var opener =
          new Opener(CodecNames.ANY, PageBuffer.pooled(Verifier.BUDGET_BYTES), own, Runnable::run);
      Opened fresh =
          opener.forReading(container.storage(), container.path(), Verifier::checkUnopened);
      cleanup.addStep(fresh.generations()::closeAll);
      View stored = fresh.generations().latest();
      Refresher.requireSameIndex(fresh.stored(), knownManifest, container);
      if (fresh.stored().revision() < knownManifest.revision()
          || (stored.position() < known.position()
              && !isOvertakenByFormatOne(knownManifest, fresh))) {
        throw stored.generation.log.corrupt(
            stored.position(), "expected more commits, found none that can be read");
      }
      Manifest manifest = fresh.generations().manifest();
      fresh.opener().checkChains(manifest, stored);
      new Verifier(stored, progress).run(manifest);
    }
  }

  /** In format 1, each reorganization started the positions of the log again. */
  private static boolean isOvertakenByFormatOne(StoredManifest known, Opened fresh) {
    return !(known instanceof Manifest) && fresh.stored().revision() > known.revision();
  }
}
