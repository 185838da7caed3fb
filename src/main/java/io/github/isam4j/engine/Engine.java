package io.github.isam4j.engine;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Appender;
import io.github.isam4j.reorganize.Load;
import io.github.isam4j.reorganize.Reorganizer;
import io.github.isam4j.repair.Backup;
import io.github.isam4j.repair.BackupUpdate;
import io.github.isam4j.repair.Salvager;
import io.github.isam4j.repair.Verifier;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.support.Wait;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Commit;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.Precondition;
import io.github.isam4j.view.StoredManifest;
import io.github.isam4j.view.StoredView;
import io.github.isam4j.view.View;
import io.github.isam4j.view.ViewSource;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * An open index of byte strings. Safe for any number of threads.
 *
 * <p>Readers take no lock. Others take, in this order and each only if they need it: the {@link
 * WritePermit}, the {@link Reorganizer}'s lock, the {@link Committer}'s manifest lock and append
 * lock, and a turn to sync.
 */
public final class Engine implements AutoCloseable {
  private final Settings settings;
  private final Opened opened;
  private final IndexContainer container;
  private final Generations generations;
  private final Cache.Account cache;
  private final Cleaner.Cleanable cacheRelease;
  private final WritePermit permit;

  /** Null if the index is open read-only. */
  private final @Nullable Writers writers;

  /** Null if the index is open for writing. */
  private final @Nullable Refresher refresher;

  private final int maxKeyBytes;

  /** Makes a second closer wait until the first has given up the container's lock. */
  private final ReentrantLock closeLock = new ReentrantLock();

  private Engine(Settings settings, Opened opened, CodecNames.Policy codecs, Cache.Account cache) {
    this.settings = settings;
    this.opened = opened;
    this.container = opened.container();
    this.generations = opened.generations();
    this.cache = cache;
    this.cacheRelease = Unreachable.watch(this, cache::close);
    this.permit = new WritePermit(generations, container.path());
    this.maxKeyBytes = generations.manifest().shape().pageBytesOrDefault() / 2;
    Appender appender = opened.appender();
    this.writers = appender == null ? null : Writers.of(opened, appender, cache, settings);
    this.refresher = appender == null ? new Refresher(opened, codecs, cache) : null;
  }

  public static Engine open(Path path, CodecNames.Policy codecs, Settings settings) {
    try (var cleanup = new Cleanup()) {
      Cache.Account cache = cleanup.add(settings.cache().get().open());
      var opener = new Opener(codecs, settings.pageBuffer().get(), cache, settings.executor());
      Opened opened =
          settings.readOnly()
              ? opener.forReading(settings.fileSystem(), path)
              : opener.forWriting(settings.fileSystem(), path, settings.shape());
      var engine = new Engine(settings, opened, codecs, cache);
      cleanup.dismiss();
      if (engine.writers != null && !engine.isUntouchedBackup()) {
        engine.writers.background().look();
      } else {
        cache.claim(engine.generations.latest().pinnedBytes(), 0);
      }
      return engine;
    }
  }

  /** Such an index takes no step by itself, so that opening it does not end its updates. */
  private boolean isUntouchedBackup() {
    return generations.manifest().isUntouchedBackup();
  }

  /**
   * Moves a read-only index to the latest commit, and returns whether there was a new one.
   *
   * @param check sees a new view before any reader does. If it throws, they keep the old one.
   */
  public boolean refresh(Consumer<View> check) {
    generations.requireOpen();
    return refresher != null && refresher.refresh(check);
  }

  /** Gives each read the latest commit. */
  public ViewSource views() {
    return generations;
  }

  public int maxKeyBytes() {
    return maxKeyBytes;
  }

  /** Throws unless the index is open for writing, and takes an entry of this size. */
  public void requireWritable(byte[] key, byte @Nullable [] value) {
    requireWritable();
    // A longer key may be there from a time of larger pages, so a delete has no limit.
    if (value != null && key.length > maxKeyBytes) {
      throw new IllegalArgumentException(
          "A key has at most %d bytes, half a page; this one has %d. Shorten it, or set a larger page size."
              .formatted(maxKeyBytes, key.length));
    }
    if (value != null && value.length > Entry.MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          "A value has at most %d bytes (64 MiB); this one has %d. Split it over several keys."
              .formatted(Entry.MAX_VALUE_BYTES, value.length));
    }
  }

  /** Writes a value, or for null deletes the key, and returns whether the condition was met. */
  public boolean write(byte[] key, byte @Nullable [] value, Precondition condition) {
    requireWritable(key, value);
    permit.acquire();
    return commitAndRelease(
            key.length + (value == null ? 0L : value.length),
            value != null,
            commit -> commit.write(key, value, condition) ? 1 : 0)
        == 1;
  }

  /** Deletes the range of {@link View#scan} in one commit, and returns how many entries went. */
  public long deleteRange(byte[] low, byte @Nullable [] high) {
    requireWritable();
    permit.acquire();
    return commitAndRelease(0, false, commit -> commit.deleteRange(low, high));
  }

  /** Waits until no other transaction is open, and keeps all other writers out until it ends. */
  public Turn begin() {
    return Objects.requireNonNull(tryBegin(Wait.FOREVER));
  }

  /** As {@link #begin}, but returns null once it has waited for so long. */
  public @Nullable Turn tryBegin(Duration timeout) {
    requireWritable();
    return permit.tryAcquire(TimeUnit.NANOSECONDS.convert(timeout))
        ? new Turn(generations, permit, container.path(), this::commitAndRelease)
        : null;
  }

  private void commitAndRelease(Batch batch) {
    commitAndRelease(
        batch.sizeBytes(),
        batch.hasValues(),
        commit -> {
          commit.write(batch);
          return 0;
        });
  }

  /**
   * The commit has about so many bytes. One that only deletes may use the space that is kept free.
   */
  private long commitAndRelease(long bytes, boolean hasValues, ToLongFunction<Commit> writer) {
    Writers writing = Objects.requireNonNull(writers);
    Committer.Outcome outcome;
    try {
      writing.background().beforeCommit(bytes, hasValues);
      outcome = writing.committer().commit(writer);
    } finally {
      permit.release();
    }
    if (settings.syncEachCommit()) {
      writing.committer().awaitSync(outcome.after());
    }
    writing.background().afterCommit(outcome);
    return outcome.result();
  }

  /** Begins a load for {@link #load}, which the caller closes. */
  public Load startLoad() {
    return new Load(requireWritable().shop());
  }

  /** Merges the load's entries in, atomically and durably. Other writers wait meanwhile. */
  public void load(Load load) {
    Writers writing = requireWritable();
    permit.acquire();
    try {
      writing.reorganizer().load(load);
    } finally {
      permit.release();
    }
    writing.background().look();
  }

  public void sync() {
    generations.requireOpen();
    if (writers != null) {
      writers.committer().sync();
    }
  }

  public void reorganize() {
    Writers writing = requireWritable();
    writing.reorganizer().reorganize();
    writing.background().look();
  }

  public void backup(Path target) {
    try (PinnedView pinned = generations.hold()) {
      View view = pinned.view();
      Progress progress = generations.progress("backup", view.size(), settings.listener());
      Backup.write(view, generations.manifest(), settings.backupFileSystem(), target, progress);
    }
  }

  public void updateBackup(Path target) {
    try (StoredView source =
        writers == null ? generations.holdStored() : writers.committer().holdStored()) {
      // Otherwise a power loss could leave the backup with commits that the index has lost.
      if (container.isWritable()) {
        sync();
      }
      BackupUpdate.run(
          source,
          container,
          settings.backupFileSystem(),
          target,
          bytes -> generations.progress("backup", bytes, settings.listener()));
    }
  }

  /** The stored index must be sound, and have at least the commits that this one has. */
  public void verify() {
    StoredManifest knownManifest =
        refresher != null
            ? refresher.stored()
            : opened.stored() instanceof Manifest ? generations.manifest() : opened.stored();
    View known = generations.view();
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
      new Verifier(
              stored, steps -> generations.progress("verification", steps, settings.listener()))
          .run(manifest);
    }
  }

  /** In format 1, each reorganization started the positions of the log again. */
  private static boolean isOvertakenByFormatOne(StoredManifest known, Opened fresh) {
    return !(known instanceof Manifest) && fresh.stored().revision() > known.revision();
  }

  public static Salvager.Result salvage(Path damaged, Path target, Settings settings) {
    return Salvager.salvage(
        settings.fileSystem(),
        damaged,
        target,
        settings.shape(),
        settings.sortBudgetBytes(),
        settings.listener());
  }

  public Statistics statistics() {
    // Read first, so that this count is never ahead of the view.
    long reorganizations = generations.reorganizations();
    View view = generations.view();
    var sinceOpen =
        new Statistics.SinceOpen(
            writers == null ? 0 : writers.background().failureCount(),
            container.writtenBytes(),
            cache.usedBytes(),
            writers == null ? Duration.ZERO : writers.background().writersDelayed());
    return Statistics.of(
        view, generations.manifest(), container.storage().sizeBytes(), reorganizations, sinceOpen);
  }

  private Writers requireWritable() {
    generations.requireOpen();
    if (writers == null) {
      throw new UnsupportedOperationException(
          "The index at " + container.path() + " is open read-only. Open it for writing.");
    }
    return writers;
  }

  /** Releases everything, even if it cannot make the last commits durable. Then it throws. */
  @Override
  public void close() {
    Wait.lock(closeLock, () -> "another thread to close the index at " + container.path());
    try {
      if (!generations.isClosed()) {
        if (writers != null && !isUntouchedBackup()) {
          writers.background().finishDueSteps();
        }
        generations.beginClose();
        shutDown();
      }
    } finally {
      closeLock.unlock();
    }
  }

  private void shutDown() {
    try (var steps = new Cleanup()) {
      steps.addStep(cacheRelease::clean);
      if (writers == null) {
        Objects.requireNonNull(refresher).awaitEnd();
        generations.closeAll();
        return;
      }
      steps.add(Objects.requireNonNull(opened.ownership()));
      steps.addStep(() -> container.closeKeeping(generations.manifest().segmentNames()));
      steps.addStep(generations::closeAll);
      steps.add(Objects.requireNonNull(opened.appender()));
      permit.wakeAll();
      // An index whose upgrade has failed has taken no write, and has none to make durable.
      if (opened.stored() instanceof Manifest) {
        writers.reorganizer().finish();
      }
    }
  }
}
