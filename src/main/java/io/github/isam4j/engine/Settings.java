package io.github.isam4j.engine;

import io.github.isam4j.prime.SegmentSize;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.reorganize.Thresholds;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Progress;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What an engine is opened with.
 *
 * @param backupFileSystem where backups go
 * @param shape turns the shape that the index remembers into the one that is wanted now
 * @param pageBuffer makes the PageBuffer
 * @param thresholds null where reorganization happens only on call
 * @param executor runs the background work
 * @param cache gives the budget that the index counts in
 */
public record Settings(
    FileSystem fileSystem,
    FileSystem backupFileSystem,
    boolean readOnly,
    boolean syncEachCommit,
    UnaryOperator<Shape> shape,
    Supplier<PageBuffer> pageBuffer,
    long sortBudgetBytes,
    @Nullable Thresholds thresholds,
    Executor executor,
    Supplier<Cache> cache,
    SegmentSize segmentSize,
    Progress.Listener listener) {}
