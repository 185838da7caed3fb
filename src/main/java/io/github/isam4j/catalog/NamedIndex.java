package io.github.isam4j.catalog;

import io.github.isam4j.engine.Engine;
import io.github.isam4j.engine.RawIndex;
import io.github.isam4j.engine.Statistics;
import io.github.isam4j.engine.Turn;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.reorganize.Load;
import io.github.isam4j.storage.Container;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Commit;
import io.github.isam4j.view.KeySpaceSize;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.Precondition;
import io.github.isam4j.view.View;
import io.github.isam4j.view.ViewSource;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A handle to one index of a database. There may be many to the same index, each with its own
 * codecs, and each is closed on its own.
 *
 * <p>A handle is <em>current</em> while its index has not been dropped, and it can still read what
 * is stored. A read checks that after it has taken its view, and a write after it has got its turn,
 * so neither can slip past a drop. Snapshots and cursors keep their view, and fail only once the
 * handle is closed.
 */
public final class NamedIndex implements RawIndex, ViewSource {
  /**
   * What all handles to one index have in common. It must stay reachable until a commit is
   * published, or a new handle might get another size, from which that commit is missing.
   */
  record Shared(KeySpaceSize size, Redefinitions redefinitions) {}

  private static final long UNCHECKED = Redefinitions.UNSETTLED;

  private final Catalog catalog;
  private final Engine engine;
  private final ViewSource latest;
  private final Definition definition;
  private final CodecNames.Policy codecs;
  private final Shared shared;
  private final Redefinitions redefinitions;

  private volatile Consumer<PinnedView> contentCheck = view -> {};
  private volatile long checkedCount = UNCHECKED;
  private volatile boolean mayHaveWritten;
  private volatile boolean closed;

  NamedIndex(Catalog catalog, Definition definition, CodecNames.Policy codecs, Shared shared) {
    this.catalog = catalog;
    this.engine = catalog.engine;
    this.latest = engine.views();
    this.definition = definition;
    this.codecs = codecs;
    this.shared = shared;
    this.redefinitions = shared.redefinitions();
  }

  public String name() {
    return definition.name();
  }

  public boolean isTable() {
    return definition.codecs().keys().equals(CodecNames.OF_TABLE);
  }

  @SuppressWarnings("ReferenceEquality")
  public boolean belongsTo(Catalog other) {
    return catalog == other;
  }

  /** Adds a condition to being current. Only for a handle that no other thread has yet. */
  public void alsoRequire(Consumer<PinnedView> check) {
    contentCheck = check;
    checkedCount = UNCHECKED;
  }

  /** Runs a change after which other handles may fail what they {@link #alsoRequire}. */
  public void redefine(Runnable change) {
    redefinitions.begin();
    try {
      change.run();
    } finally {
      redefinitions.end();
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("This handle to " + describe() + " is closed");
    }
  }

  private void requireCurrent() {
    requireOpen();
    if (!redefinitions.isStill(checkedCount)) {
      checkStored();
    }
  }

  private void checkStored() {
    long settled = redefinitions.settled();
    try (PinnedView hold = latest.hold()) {
      if (!isDefinedIn(hold.view())) {
        throw dropped();
      }
      contentCheck.accept(hold);
    }
    checkedCount = settled;
  }

  /** Throws if it is, but with codecs that this handle cannot read. */
  private boolean isDefinedIn(View view) {
    Definition stored = catalog.reread(view, definition);
    if (stored != null) {
      codecs.accept(stored.codecs(), engine.path());
    }
    return stored != null;
  }

  private IllegalStateException dropped() {
    return new IllegalStateException(
        "This handle is to " + describe() + ", which has been dropped");
  }

  private String describe() {
    return "'" + definition.name() + "' in the database at " + engine.path();
  }

  @Override
  public Path path() {
    return engine.path();
  }

  @Override
  public Container storage() {
    return engine.storage();
  }

  @Override
  public KeySpace space() {
    return shared.size().space();
  }

  @Override
  public ViewSource views() {
    return this;
  }

  @Override
  public View view() {
    View view = latest.view();
    requireCurrent();
    return view;
  }

  @Override
  public PinnedView hold() {
    try (PinnedView hold = latest.hold()) {
      requireCurrent();
      return hold.hold(this::requireOpen);
    }
  }

  /**
   * Holds the view of a database's snapshot for this handle. An index that was dropped after the
   * snapshot is still there in it, and one that was created after it is empty.
   */
  public PinnedView holdIn(PinnedView snapshot) {
    requireOpen();
    if (!isDefinedIn(snapshot.view())) {
      requireCurrent();
    }
    return snapshot.hold(this::requireOpen);
  }

  @Override
  public long size(View view) {
    return shared.size().in(view);
  }

  /** The prefix does not count against half a page, but must fit the longest key of any index. */
  @Override
  public int maxKeyBytes() {
    return Math.min(engine.maxKeyBytes(), Keys.MAX_BYTES - CatalogKeys.MAX_PREFIX_BYTES);
  }

  @Override
  public void requireWritable() {
    requireCurrent();
    engine.requireWritable();
    if (!mayHaveWritten) {
      mayHaveWritten = true;
    }
  }

  @Override
  public boolean write(byte[] key, byte @Nullable [] value, Precondition condition) {
    requireWritable(key, value);
    long bytes = key.length + (value == null ? 0L : value.length);
    return commit(bytes, value != null, commit -> commit.write(key, value, condition) ? 1 : 0) == 1;
  }

  @Override
  public long deleteRange(byte[] low, byte @Nullable [] high) {
    requireWritable();
    return commit(0, false, commit -> commit.deleteRange(low, high));
  }

  private long commit(long bytes, boolean hasValues, ToLongFunction<Commit> writer) {
    try {
      return engine.commit(
          bytes,
          hasValues,
          commit -> {
            requireCurrent();
            commit.reportTo(shared.size());
            return writer.applyAsLong(commit);
          });
    } finally {
      Reference.reachabilityFence(shared);
    }
  }

  @Override
  public @Nullable Turn tryBegin(Duration timeout) {
    requireWritable();
    Turn turn = engine.tryBegin(timeout);
    if (turn != null) {
      try {
        join(turn);
      } catch (RuntimeException | Error e) {
        turn.close();
        throw e;
      }
    }
    return turn;
  }

  @Override
  public void join(Turn turn) {
    Batch batch = turn.use();
    requireWritable();
    batch.reportTo(shared.size());
  }

  @Override
  public Load startLoad() {
    requireWritable();
    return engine.startLoad();
  }

  @Override
  public void load(Turn turn, Load load) {
    requireWritable();
    engine.load(turn, load);
  }

  @Override
  public void sync() {
    requireCurrent();
    engine.sync();
  }

  @Override
  public void reorganize() {
    requireCurrent();
    engine.reorganize();
  }

  /** The copy is a lone index. */
  @Override
  public void backup(Path target) {
    engine.backup(this, target);
  }

  @Override
  public void updateBackup(Path target) {
    requireCurrent();
    throw new UnsupportedOperationException(
        "A backup is updated by segments, and %s shares its segments. Call updateBackup on the database, or backup on this."
            .formatted(describe()));
  }

  @Override
  public boolean refresh() {
    requireCurrent();
    return catalog.refresh();
  }

  @Override
  public void verify() {
    requireCurrent();
    engine.verify();
  }

  @Override
  public Statistics statistics() {
    requireCurrent();
    return catalog.statistics();
  }

  @Override
  public CodecNames codecs() {
    Definition stored = read(view -> catalog.reread(view, definition));
    if (stored == null) {
      throw dropped();
    }
    return stored.codecs();
  }

  /** Makes this handle's commits durable, unless closing the database has done so. */
  @Override
  public void close() {
    boolean wasOpen = !closed;
    closed = true;
    if (wasOpen && mayHaveWritten) {
      try {
        engine.sync();
      } catch (IllegalStateException e) {
        if (!engine.isClosed()) {
          throw e;
        }
      }
    }
  }
}
