package io.github.isam4j.engine;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.formatone.Translation;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Wait;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Follower;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.StoredManifest;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/**
 * Refreshes a read-only index: it finds the manifest that is stored now, and has the {@link
 * Follower} move there. It takes no lock of the writer's, so it starts again whenever that replaces
 * the manifest meanwhile. Safe for any number of threads, which take turns.
 */
final class Refresher {
  private final IndexContainer container;
  private final Generations generations;
  private final CodecNames.Policy codecs;
  private final Cache.Account cache;
  private final Follower follower;
  private final ReentrantLock lock = new ReentrantLock();

  /** The manifest of the latest view, as it was stored. Written under the lock. */
  private volatile StoredManifest stored;

  Refresher(Opened opened, CodecNames.Policy codecs, Cache.Account cache) {
    this.container = opened.container();
    this.generations = opened.generations();
    this.codecs = codecs;
    this.cache = cache;
    this.follower = new Follower(generations, opened.opener());
    this.stored = opened.stored();
  }

  StoredManifest stored() {
    return stored;
  }

  /** Returns whether there was a new commit. See {@link Follower#moveTo} for the check. */
  boolean refresh(Consumer<PinnedView> check) {
    Wait.lock(lock, this::describeWait);
    try {
      Follower.Outcome outcome = Follower.Outcome.OVERTAKEN;
      while (outcome == Follower.Outcome.OVERTAKEN) {
        generations.requireOpen();
        outcome = attempt(check);
      }
      cache.claim(generations.latest().pinnedBytes(), 0);
      return outcome == Follower.Outcome.NEW_COMMIT;
    } finally {
      lock.unlock();
    }
  }

  private Follower.Outcome attempt(Consumer<PinnedView> check) {
    boolean isSame = isCurrent(stored);
    StoredManifest latest = isSame ? stored : readManifest();
    // Format 1 may replace a manifest without raising its revision.
    if (!isSame && stored instanceof Manifest && latest.revision() <= stored.revision()) {
      follower.noteRestore();
    }
    try {
      Translation.InFormatTwo readable =
          isSame
              ? new Translation.InFormatTwo(generations.manifest(), container)
              : Translation.readable(latest, container);
      Follower.Outcome outcome =
          follower.moveTo(readable.manifest(), readable.upper(), () -> isCurrent(latest), check);
      if (outcome != Follower.Outcome.OVERTAKEN) {
        stored = latest;
      }
      return outcome;
    } catch (CorruptIndexException | StorageException e) {
      if (isCurrent(latest)) {
        throw e;
      }
      return Follower.Outcome.OVERTAKEN;
    }
  }

  private boolean isCurrent(StoredManifest manifest) {
    return manifest.isStillIn(container.storage());
  }

  private StoredManifest readManifest() {
    StoredManifest latest = FormatOneManifest.readEither(container.storage(), SegmentId.MANIFEST);
    requireSameIndex(latest, stored, container);
    codecs.accept(latest.codecs(), container.path());
    return latest;
  }

  static void requireSameIndex(
      StoredManifest found, StoredManifest known, IndexContainer container) {
    if (!found.indexId().equals(known.indexId())) {
      throw new StorageException(
          "Another index has taken the place of the one that was opened at %s. Close this one, and open the index again."
              .formatted(container.path()));
    }
  }

  /** For a closing index: returns once no refresh can open anything any more. */
  void awaitEnd() {
    Wait.lock(lock, this::describeWait);
    lock.unlock();
  }

  private String describeWait() {
    return "another thread to refresh the index at " + container.path();
  }
}
