package io.github.isam4j.engine;

import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Appender;
import io.github.isam4j.reorganize.Load;
import io.github.isam4j.reorganize.Reorganizer;
import io.github.isam4j.repair.Backup;
import io.github.isam4j.repair.BackupUpdate;
import io.github.isam4j.repair.Salvager;
import io.github.isam4j.storage.Container;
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
public final class Engine implements RawIndex {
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

  @Override
  public boolean refresh() {
    return refresh(view -> {});
  }

  /**
   * As {@link #refresh()}.
   *
   * @param check sees a new view before any reader does. If it throws, they keep the old one.
   */
  public boolean refresh(Consumer<PinnedView> check) {
    generations.requireOpen();
    return refresher != null && refresher.refresh(check);
  }

  @Override
  public Path path() {
    return container.path();
  }

  @Override
  public Container storage() {
    return container.storage();
  }

  @Override
  public KeySpace space() {
    return KeySpace.ALL;
  }

  @Override
  public CodecNames codecs() {
    return generations.manifest().codecs();
  }

  public boolean isReadOnly() {
    return writers == null;
  }

  @Override
  public long size(View view) {
    return view.size();
  }

  @Override
  public ViewSource views() {
    return generations;
  }

  @Override
  public int maxKeyBytes() {
    return maxKeyBytes;
  }

  @Override
  public boolean write(byte[] key, byte @Nullable [] value, Precondition condition) {
    requireWritable(key, value);
    return commit(
            key.length + (value == null ? 0L : value.length),
            value != null,
            commit -> commit.write(key, value, condition) ? 1 : 0)
        == 1;
  }

  @Override
  public long deleteRange(byte[] low, byte @Nullable [] high) {
    return commit(0, false, commit -> commit.deleteRange(low, high));
  }

  /** Waits for the permit, and then does as {@link #commitAndRelease} says. */
  public long commit(long bytes, boolean hasValues, ToLongFunction<Commit> writer) {
    requireWritable();
    permit.acquire();
    return commitAndRelease(bytes, hasValues, writer);
  }

  @Override
  public void join(Turn turn) {}

  @Override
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

  @Override
  public Load startLoad() {
    return new Load(writers().shop());
  }

  @Override
  public void load(Turn turn, Load load) {
    Writers writing = writers();
    turn.use();
    writing.reorganizer().load(load);
    writing.background().look();
  }

  public boolean isClosed() {
    return generations.isClosed();
  }

  @Override
  public void sync() {
    generations.requireOpen();
    if (writers != null) {
      writers.committer().sync();
    }
  }

  @Override
  public void reorganize() {
    Writers writing = writers();
    writing.reorganizer().reorganize();
    writing.background().look();
  }

  @Override
  public void backup(Path target) {
    backup(this, target);
  }

  /** Copies this index, or a named one in it, into a lone index. */
  public void backup(RawIndex index, Path target) {
    try (PinnedView pinned = index.views().hold()) {
      View view = pinned.view();
      var source = new Backup.Source(view, index.space(), index.size(view), index.codecs());
      Progress progress = generations.progress("backup", source.entryCount(), settings.listener());
      Backup.write(
          source, generations.manifest().shape(), settings.backupFileSystem(), target, progress);
    }
  }

  @Override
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

  @Override
  public void verify() {
    StoredManifest knownManifest =
        refresher != null
            ? refresher.stored()
            : opened.stored() instanceof Manifest ? generations.manifest() : opened.stored();
    Verification.run(
        container,
        knownManifest,
        generations.view(),
        steps -> generations.progress("verification", steps, settings.listener()));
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

  @Override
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

  @Override
  public void requireWritable() {
    writers();
  }

  private Writers writers() {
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
