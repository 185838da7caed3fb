package io.github.isam4j;

import io.github.isam4j.engine.Settings;
import io.github.isam4j.prime.SegmentSize;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.reorganize.Thresholds;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Background;
import io.github.isam4j.support.Cache;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How an index is opened. Immutable: each {@code with} method returns a copy. The defaults suit an
 * index of any size. A value out of range throws {@link IllegalArgumentException}.
 *
 * <p>Levels, fan-out, cluster size, page size and compression shape the segments that are written
 * from then on, and {@link IsamIndex#reorganize} brings all others into that shape. The index
 * remembers them, so a later open need not repeat them.
 */
public final class IsamOptions {
  private static final IsamOptions DEFAULTS = new IsamOptions(new Values());

  private static final long MAX_DEFAULT_SORT_BYTES = 1L << 30;

  /** Never changed once it is here, and the final field makes that safe to share. */
  private final Values values;

  private static final class Values implements Cloneable {
    Durability durability = Durability.PROCESS;
    boolean readOnly;
    Shape shape = Shape.AUTOMATIC;
    boolean forgetShape;
    @Nullable Boolean compression;
    boolean autoReorganize = true;
    Thresholds thresholds = Thresholds.DEFAULT;
    Executor executor = Background.POOL;
    Supplier<Cache> cache = () -> Cache.SHARED;
    SegmentSize segmentSize = SegmentSize.DEFAULT;
    Supplier<PageBuffer> pageBuffer = PageBuffer::mapped;
    long sortMemoryBytes = Math.min(MAX_DEFAULT_SORT_BYTES, Runtime.getRuntime().maxMemory() / 8);
    FileSystem fileSystem = FileSystem.disk();
    ProgressListener listener = (task, done, total) -> {};

    Values copy() {
      try {
        return (Values) clone();
      } catch (CloneNotSupportedException e) {
        throw new AssertionError(e);
      }
    }
  }

  private IsamOptions(Values values) {
    this.values = values;
  }

  /** {@return the default options} */
  public static IsamOptions defaults() {
    return DEFAULTS;
  }

  /**
   * Sets what a write survives once it has returned.
   *
   * @param durability by default {@link Durability#PROCESS}
   * @return the changed options
   */
  public IsamOptions withDurability(Durability durability) {
    return with(copy -> copy.durability = Objects.requireNonNull(durability, "durability"));
  }

  /**
   * Opens for reading only. That writes no byte and takes no lock, so it works on read-only media,
   * and beside a writer in any process. The reader sees the index as it was at the open, or at the
   * last {@link IsamIndex#refresh}.
   *
   * @param readOnly by default false
   * @return the changed options
   */
  public IsamOptions withReadOnly(boolean readOnly) {
    return with(copy -> copy.readOnly = readOnly);
  }

  /**
   * Sets the number of levels. Level <i>i</i> has 2<sup><i>i</i></sup> segments. A load into an
   * empty index and {@link IsamIndex#reorganize} produce exactly that many. As the index grows in
   * between, its last level may gain extension segments.
   *
   * @param levels from 2 to 10; by default chosen from the data
   * @return the changed options
   */
  public IsamOptions withLevels(int levels) {
    requireRange("levels", levels, Shape.MIN_LEVELS, Shape.MAX_LEVELS);
    return withShape(new Shape(levels, Shape.UNSET, Shape.UNSET, Shape.UNSET));
  }

  /**
   * Sets how many keys of an upper level have one boundary key in the level above.
   *
   * @param fanOut at least 2; by default chosen from the data
   * @return the changed options
   */
  public IsamOptions withFanOut(int fanOut) {
    requireRange("a fan-out", fanOut, Shape.MIN_FAN_OUT, Integer.MAX_VALUE);
    return withShape(new Shape(Shape.UNSET, fanOut, Shape.UNSET, Shape.UNSET));
  }

  /**
   * Sets how many entries of the last level have one boundary key, and share one chain.
   *
   * @param clusterSize at least 1; by default as many as begin in one page
   * @return the changed options
   */
  public IsamOptions withClusterSize(int clusterSize) {
    requireRange("a cluster size", clusterSize, 1, Integer.MAX_VALUE);
    return withShape(new Shape(Shape.UNSET, Shape.UNSET, clusterSize, Shape.UNSET));
  }

  /**
   * Sets the page size. A key may have up to half as many bytes. Longer keys that are already
   * stored can still be read and deleted.
   *
   * @param bytes a power of two from 512 to 65,536; by default 4,096
   * @return the changed options
   */
  public IsamOptions withPageSize(int bytes) {
    if (!Shape.isPageSize(bytes)) {
      throw new IllegalArgumentException(
          "Expected a page size that is a power of two from 512 to 65536, found " + bytes);
    }
    return withShape(new Shape(Shape.UNSET, Shape.UNSET, Shape.UNSET, bytes));
  }

  /**
   * Returns the levels, fan-out, cluster size and page size to their defaults, whatever the index
   * remembers or these options have set so far. Compression stays as it is.
   *
   * @return the changed options
   */
  public IsamOptions withAutomaticShape() {
    return with(copy -> copy.shape = Shape.AUTOMATIC).with(copy -> copy.forgetShape = true);
  }

  /**
   * Sets whether the values in the prime area are compressed. The index learns dictionaries from
   * its data and compresses each value separately, so a lookup decodes only the value that it
   * returns. Text and JSON shrink to about a third, and data that does not shrink is stored
   * plainly. Keys and the overflow are not compressed.
   *
   * <p>In an existing index, a change takes effect as segments are rewritten, or for all segments
   * with {@link IsamIndex#reorganize}. Reading needs no setting: compressed values are always
   * decoded.
   *
   * @param compression by default what the index remembers, and false for a new one
   * @return the changed options
   */
  public IsamOptions withCompression(boolean compression) {
    return with(copy -> copy.compression = compression);
  }

  /**
   * Sets whether the index reorganizes by itself, in the background. Without that, files grow with
   * each write until {@link IsamIndex#reorganize}, and so does the heap, by up to 128 bytes for
   * each cluster that is written to.
   *
   * @param autoReorganize by default true
   * @return the changed options
   */
  public IsamOptions withAutoReorganize(boolean autoReorganize) {
    return with(copy -> copy.autoReorganize = autoReorganize);
  }

  /**
   * Sets when a background reorganization is due. It is due once the overflow has reached {@code
   * minBytes}, and also {@code recordShare} or {@code byteShare} of the prime area. The index then
   * merges one segment at a time, until the overflow is below both shares again. It may merge a
   * segment sooner if that segment has far more than its share of the overflow, or has lost nearly
   * all its entries. With higher thresholds the index writes less in all, but its files are larger
   * and its scans are slower.
   *
   * @param recordShare overflow records, tombstones included, for each prime entry; by default 0.25
   * @param byteShare bytes written, or bytes replaced and deleted, for each byte of the prime
   *     area's keys and values; by default 0.5. The bytes written are compared with the compressed
   *     size, if that is smaller, but with no less than a quarter of the plain size
   * @param minBytes bytes written, replaced and deleted together, at least 1; by default 1 MiB
   * @return the changed options
   */
  public IsamOptions withReorganizeThresholds(double recordShare, double byteShare, long minBytes) {
    if (!(recordShare > 0 && byteShare > 0)) {
      throw new IllegalArgumentException(
          "Expected shares above 0, found " + recordShare + " and " + byteShare);
    }
    requireRange("a minimum", minBytes, 1, Long.MAX_VALUE);
    return with(copy -> copy.thresholds = new Thresholds(recordShare, byteShare, minBytes));
  }

  /**
   * Sets the executor for background work. It runs reorganizations, and deletes replaced segments
   * once the last cursor or snapshot that needed them is closed. The index never shuts it down.
   *
   * @param executor by default a few daemon threads that all indexes share, and that end when idle
   * @return the changed options
   */
  public IsamOptions withReorganizeExecutor(Executor executor) {
    return with(copy -> copy.executor = Objects.requireNonNull(executor, "executor"));
  }

  /**
   * Has the index read its pages into a pool on the heap, instead of mapping its files. Each index
   * that is opened with these options gets a pool of its own.
   *
   * @param budgetBytes the most that its pages take together, at least 1
   * @return the changed options
   */
  public IsamOptions withPageBufferBytes(long budgetBytes) {
    requireRange("a page buffer's bytes", budgetBytes, 1, Long.MAX_VALUE);
    return with(copy -> copy.pageBuffer = () -> PageBuffer.pooled(budgetBytes));
  }

  /**
   * Gives the index a heap budget of its own for its cache. The cache holds what makes searches
   * quick, such as the lowest upper level, filters, dictionaries and the heads of the overflow
   * chains. When the budget is full, the index evicts what it can read again, and reorganizes
   * sooner. Each index or database that is opened with these options gets a budget of this size.
   *
   * @param budgetBytes at least 1; by default all indexes of the JVM share a quarter of its heap
   * @return the changed options
   */
  public IsamOptions withCacheBytes(long budgetBytes) {
    requireRange("a cache's bytes", budgetBytes, 1, Long.MAX_VALUE);
    return with(copy -> copy.cache = () -> new Cache(budgetBytes));
  }

  /** For tests, which need many segments from few entries. */
  IsamOptions withSegmentUnitBytes(long unitBytes) {
    return with(copy -> copy.segmentSize = new SegmentSize(unitBytes));
  }

  /**
   * Sets the heap that each mergesort may use: a loader has one, and a reorganization has one.
   *
   * @param budgetBytes at least 1, though a sort always gets 32 KiB; by default an eighth of the
   *     heap, up to 1 GiB
   * @return the changed options
   */
  public IsamOptions withSortMemoryBytes(long budgetBytes) {
    requireRange("a sort's bytes", budgetBytes, 1, Long.MAX_VALUE);
    return with(copy -> copy.sortMemoryBytes = budgetBytes);
  }

  /**
   * Puts the index, its sort runs and its backups on other storage.
   *
   * @param fileSystem by default the disk
   * @return the changed options
   */
  public IsamOptions withFileSystem(FileSystem fileSystem) {
    return with(copy -> copy.fileSystem = Objects.requireNonNull(fileSystem, "fileSystem"));
  }

  /**
   * Sets the listener that is told the progress of long work: loads, reorganizations,
   * verifications, backups and salvages.
   *
   * @param listener by default nobody
   * @return the changed options
   */
  public IsamOptions withProgressListener(ProgressListener listener) {
    return with(copy -> copy.listener = Objects.requireNonNull(listener, "listener"));
  }

  /** {@return what {@link #withDurability} has set} */
  public Durability durability() {
    return values.durability;
  }

  /** {@return what {@link #withReadOnly} has set} */
  public boolean readOnly() {
    return values.readOnly;
  }

  /** {@return what {@link #withSortMemoryBytes} has set} */
  public long sortMemoryBytes() {
    return values.sortMemoryBytes;
  }

  /** {@return what {@link #withFileSystem} has set} */
  public FileSystem fileSystem() {
    return values.fileSystem;
  }

  /** {@return what {@link #withProgressListener} has set} */
  public ProgressListener progressListener() {
    return values.listener;
  }

  /** The settings for an index on some storage. Its backups go to the storage of these options. */
  Settings settings(FileSystem home) {
    return new Settings(
        home,
        values.fileSystem,
        values.readOnly,
        values.durability == Durability.SYNC,
        this::reshape,
        values.pageBuffer,
        values.sortMemoryBytes,
        values.autoReorganize ? values.thresholds : null,
        values.executor,
        values.cache,
        values.segmentSize,
        values.listener::onProgress);
  }

  private Shape reshape(Shape remembered) {
    Shape shape = values.forgetShape ? values.shape : values.shape.orElse(remembered);
    return shape.withCompression(
        Objects.requireNonNullElse(values.compression, remembered.compressed()));
  }

  private IsamOptions withShape(Shape part) {
    return with(copy -> copy.shape = part.orElse(copy.shape));
  }

  private IsamOptions with(Consumer<Values> change) {
    Values copy = values.copy();
    change.accept(copy);
    return new IsamOptions(copy);
  }

  private static void requireRange(String meaning, long value, long min, long max) {
    if (value < min || value > max) {
      String range = max >= Integer.MAX_VALUE ? "of at least " + min : "from " + min + " to " + max;
      throw new IllegalArgumentException("Expected " + meaning + " " + range + ", found " + value);
    }
  }
}
