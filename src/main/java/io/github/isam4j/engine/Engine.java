package io.github.isam4j.engine;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.Ownership;
import io.github.isam4j.reorganize.AutoReorganizer;
import io.github.isam4j.reorganize.Reorganizer;
import io.github.isam4j.reorganize.Thresholds;
import io.github.isam4j.repair.Backup;
import io.github.isam4j.repair.Salvager;
import io.github.isam4j.repair.Verifier;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Wait;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Commit;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.Generation;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.Precondition;
import io.github.isam4j.view.View;
import io.github.isam4j.view.ViewSource;
import java.nio.file.Path;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * An open index of byte strings. Safe for any number of threads.
 *
 * <p>Readers take no lock. Others take, in this order and each only if they need it: the {@link
 * WritePermit}, the {@link Reorganizer}'s lock, the {@link Committer}'s append lock, and a turn to
 * sync.
 */
public final class Engine implements AutoCloseable {
  private final Settings settings;
  private final IndexContainer container;
  private final @Nullable Ownership ownership;
  private final Generations generations;
  private final WritePermit permit;
  private final Committer committer;
  private final Reorganizer reorganizer;
  private final @Nullable AutoReorganizer autoReorganizer;
  private final int maxKeyBytes;

  /** Makes a second closer wait until the first has given up the container's lock. */
  private final ReentrantLock closeLock = new ReentrantLock();

  private Engine(Settings settings, Opener.Opened opened, PageBuffer buffer) {
    this.settings = settings;
    this.container = opened.container();
    this.ownership = opened.ownership();
    this.generations = new Generations(container, opened.generation());
    this.permit = new WritePermit(generations, container.path());
    this.committer = new Committer(container, generations, opened.manifest());
    this.reorganizer =
        new Reorganizer(
            container,
            generations,
            committer,
            buffer,
            settings.sortBudgetBytes(),
            settings.listener());
    this.maxKeyBytes = opened.manifest().shape().pageBytesOrDefault() / 2;
    Thresholds thresholds = settings.thresholds();
    this.autoReorganizer =
        thresholds == null || settings.readOnly()
            ? null
            : new AutoReorganizer(
                container, generations, reorganizer, thresholds, settings.executor());
  }

  public static Engine open(Path path, CodecNames.Policy codecs, Settings settings) {
    PageBuffer buffer = settings.pageBuffer().get();
    Opener.Opened opened =
        settings.readOnly()
            ? Opener.forReading(settings.fileSystem(), path, codecs, buffer)
            : Opener.forWriting(path, codecs, settings, buffer);
    var engine = new Engine(settings, opened, buffer);
    if (engine.autoReorganizer != null) {
      engine.autoReorganizer.startIfDue(engine.generations.view());
    }
    return engine;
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
    return commitAndRelease(commit -> commit.write(key, value, condition) ? 1 : 0) == 1;
  }

  /** Deletes the range of {@link View#scan} in one commit, and returns how many entries went. */
  public long deleteRange(byte[] low, byte @Nullable [] high) {
    requireWritable();
    permit.acquire();
    return commitAndRelease(
        commit -> {
          long count = 0;
          EntrySource doomed = commit.before().scan(low, high, false);
          for (Entry entry = doomed.next(); entry != null; entry = doomed.next()) {
            commit.write(entry.copyKey(), null, Precondition.ALWAYS);
            count++;
          }
          return count;
        });
  }

  /** Waits until no other transaction is open, and keeps all other writers out until it ends. */
  public Turn begin() {
    requireWritable();
    permit.acquire();
    return new Turn();
  }

  /** A transaction's turn to write. It ends once, with a commit or without. */
  public final class Turn implements AutoCloseable {
    private final AtomicBoolean ended = new AtomicBoolean();

    private Turn() {}

    /** Throws if the turn has ended. Otherwise it is now this thread's. */
    public void use() {
      generations.requireOpen();
      if (ended.get()) {
        throw new IllegalStateException("The transaction has ended");
      }
      permit.noteUse();
    }

    public void commit(Batch batch) {
      use();
      if (ended.compareAndSet(false, true)) {
        commitAndRelease(
            commit -> {
              commit.write(batch);
              return 0;
            });
      }
    }

    /** For a transaction that has become unreachable. */
    public void abandon() {
      if (!ended.get() && !generations.isClosed()) {
        LoggerFactory.getLogger(Engine.class)
            .warn(
                "A transaction on the index at {} was dropped without a commit or a close, and has kept other writers waiting until now. Its writes are discarded. Use try-with-resources.",
                container.path());
      }
      close();
    }

    @Override
    public void close() {
      if (ended.compareAndSet(false, true)) {
        permit.release();
      }
    }
  }

  private long commitAndRelease(ToLongFunction<Commit> writer) {
    Committer.Outcome outcome;
    try {
      outcome = committer.commit(writer);
    } finally {
      permit.release();
    }
    if (settings.syncEachCommit()) {
      Committer.awaitSync(outcome.after());
    }
    if (autoReorganizer != null) {
      autoReorganizer.afterCommit(outcome.before(), outcome.after());
    }
    return outcome.result();
  }

  /** Returns a sorter for {@link #load}, which the caller closes. */
  public ExternalSorter startLoad() {
    requireWritable();
    return new ExternalSorter(container, settings.sortBudgetBytes(), ForkJoinPool.commonPool());
  }

  /** Merges the sorter's entries in, atomically and durably. Other writers wait meanwhile. */
  public void load(ExternalSorter entries) {
    permit.acquire();
    try {
      reorganizer.load(entries);
    } finally {
      permit.release();
    }
  }

  public void sync() {
    generations.requireOpen();
    if (!settings.readOnly()) {
      committer.sync();
    }
  }

  public void reorganize() {
    requireWritable();
    reorganizer.reorganizeIf(view -> true);
  }

  public void backup(Path target) {
    try (PinnedView hold = generations.hold()) {
      View view = hold.view();
      Backup.write(
          view,
          committer.manifest(),
          settings.backupFileSystem(),
          target,
          reorganizer.progress("backup", view.size()));
    }
  }

  public void verify() {
    // So that no read returns what the verification is about to find damaged.
    generations.current().forgetChecks();
    View known = generations.view();
    Opener.Opened stored =
        Opener.forReading(
            container.storage(),
            container.path(),
            CodecNames.ANY,
            PageBuffer.pooled(Verifier.POOL_BYTES));
    try (Generation generation = stored.generation()) {
      if (!stored.manifest().indexId().equals(committer.manifest().indexId())) {
        throw new StorageException(
            "Another index has taken the place of the one that was opened at %s. Close this one, and open the index again."
                .formatted(container.path()));
      }
      Verifier.verify(
          stored.container().storage(),
          stored.manifest(),
          generation,
          known,
          steps -> reorganizer.progress("verification", steps));
    }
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
    // The manifest changes before the view does, so this count is never ahead of the view.
    Manifest manifest;
    View view;
    do {
      manifest = committer.manifest();
      view = generations.view();
    } while (!manifest.generation().equals(view.generation.id));
    long failureCount = autoReorganizer == null ? 0 : autoReorganizer.failureCount();
    return Statistics.of(view, manifest, container.storage().sizeBytes(), failureCount);
  }

  private void requireWritable() {
    generations.requireOpen();
    if (settings.readOnly()) {
      throw new UnsupportedOperationException(
          "The index at " + container.path() + " is open read-only. Open it for writing.");
    }
  }

  /** Releases everything, even if it cannot make the last commits durable. Then it throws. */
  @Override
  public void close() {
    Wait.lock(closeLock, () -> "another thread to close the index at " + container.path());
    try {
      if (!generations.isClosed()) {
        if (autoReorganizer != null) {
          autoReorganizer.reclaimSpace();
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
      if (ownership == null) {
        generations.closeAll();
        return;
      }
      steps.add(ownership);
      steps.addStep(() -> container.closeKeeping(committer.manifest().segmentNames()));
      steps.addStep(generations::closeAll);
      permit.wakeAll();
      if (autoReorganizer != null) {
        autoReorganizer.stop();
      }
      reorganizer.awaitIdle();
      committer.finish();
    }
  }
}
