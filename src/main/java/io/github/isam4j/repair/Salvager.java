package io.github.isam4j.repair;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.formatone.Translation;
import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Checkpoint;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.overflow.RangeDelete;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.sort.Merge;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.DeletedRanges;
import io.github.isam4j.view.LogState;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Copies what is readable of a damaged index into a new one. It is a merge of the whole index whose
 * inputs pass over damage, and note what that may have cost.
 */
public final class Salvager {
  private final SalvageSource source;
  private final IndexContainer container;
  private final Losses losses;
  private final Manifest manifest;
  private final OverflowSummary overflow;
  private final boolean isFormatOne;
  private final Progress progress;
  private final SalvagedTables tables;

  /** The manifest's ranges, and those of the range deletes after it. */
  private DeletedRanges deleted;

  /** Whether the bounds of a range delete made no sense. */
  private boolean lacksRange;

  /** How many entries the new index has, and what it may lack. */
  public record Result(long entryCount, Losses losses, CodecNames codecs) {}

  private Salvager(SalvageSource source, Losses losses, Progress.Listener listener) {
    this.source = source;
    this.container = new IndexContainer(source.storage(), source.manifest().indexId());
    this.losses = losses;
    this.isFormatOne = source.manifest() instanceof FormatOneManifest;
    Translation.InFormatTwo readable = translate();
    this.manifest = readable.manifest();
    this.deleted = manifest.state().deleted();
    this.progress = new Progress("salvage", manifest.state().entryCount(), listener);
    progress.report();
    this.overflow =
        source.isSpare() && source.manifest() instanceof FormatOneManifest old
            ? old.findOverflow(container, progress)
            : manifest.overflow();
    this.tables = new SalvagedTables(readable.upper(), manifest.prime(), losses, progress);
  }

  public static Result salvage(
      FileSystem fileSystem,
      Path damaged,
      Path target,
      UnaryOperator<Shape> reshape,
      long sortBudgetBytes,
      Progress.Listener listener) {
    if (!fileSystem.exists(damaged)
        || fileSystem.open(damaged).list().stream().noneMatch(SegmentId::isOurs)) {
      throw new IncompatibleIndexException("Expected an index at " + damaged + ", found none.");
    }
    if (target.toAbsolutePath().normalize().startsWith(damaged.toAbsolutePath().normalize())) {
      throw new IllegalArgumentException(
          "Expected a target outside the damaged index at " + damaged + ", found " + target);
    }
    var losses = new Losses();
    SalvageSource source = SalvageSource.find(fileSystem.open(damaged), losses);
    Shape shape = reshape.apply(source.manifest().shape());
    var entryCount = new AtomicLong();
    NewIndex.createCopy(
        fileSystem,
        target,
        source.manifest().codecs(),
        shape,
        out -> {
          PrimeSummary written =
              new Salvager(source, losses, listener).copy(out, shape, sortBudgetBytes);
          entryCount.set(written.entryCount());
          return written;
        });
    return new Result(entryCount.get(), losses, source.manifest().codecs());
  }

  private Translation.InFormatTwo translate() {
    try {
      return Translation.readable(source.manifest(), container);
    } catch (CorruptIndexException | StorageException reportedWithItsPages) {
      return new Translation.InFormatTwo(
          Translation.withoutUpperLevels((FormatOneManifest) source.manifest()), container);
    }
  }

  private PrimeSummary copy(NewSegments out, Shape shape, long sortBudgetBytes) {
    checkSegmentsWithoutEntries();
    readRangeDeletes();
    try (var prime = new PrimeSalvage(container, manifest.prime(), tables, losses, progress);
        var sorter = new ExternalSorter(out.container(), sortBudgetBytes)) {
      readRecords(sorter);
      EntrySource undeleted =
          () -> {
            Entry entry = prime.next();
            while (entry != null
                && deleted.count() > 0
                && deleted.positionOf(entry.copyKey()) > 0) {
              progress.handle(entry.sizeBytes());
              entry = prime.next();
            }
            return entry;
          };
      long expectedCount =
          Math.max(manifest.state().entryCount(), sorter.valueCount() - sorter.tombstoneCount());
      long expectedBytes = Math.max(manifest.prime().entryBytes(), sorter.addedBytes());
      PrimeSummary written =
          PrimeWriter.write(
              out,
              shape,
              Merge.of(List.of(undeleted, sorter.sorted(progress))),
              expectedCount,
              expectedBytes,
              progress);
      if (!losses.damage().isEmpty()) {
        source.requireUnchanged();
      }
      progress.finish();
      return written;
    }
  }

  /** Damage in these segments loses no entry, and is only reported. */
  private void checkSegmentsWithoutEntries() {
    Set<FinishedSegment> others = new LinkedHashSet<>(source.manifest().finishedSegments());
    manifest.prime().segments().forEach(segment -> others.remove(segment.entries()));
    manifest
        .prime()
        .dictionaries()
        .forEach(dictionary -> dictionary.files().forEach(others::remove));
    if (!isFormatOne) {
      manifest.prime().upperLevels().get(manifest.prime().levelCount() - 2).forEach(others::remove);
      others.remove(manifest.state().checkpoint());
    }
    for (FinishedSegment file : others) {
      try (var segment = new DamagedSegment(container, file.id(), losses)) {
        segment.expectFinished(file.length(), progress);
      }
    }
  }

  /** Which records count depends on the range deletes after them, so those are found first. */
  private void readRangeDeletes() {
    if (!isFormatOne) {
      long from = manifest.state().position();
      List<OverflowSummary.Part> parts =
          overflow.parts().stream().filter(part -> part.end() >= from).toList();
      try (var log =
          new OverflowSalvage(
              container,
              new OverflowSummary(overflow.salt(), parts, overflow.next()),
              new Losses(),
              progress)) {
        log.read(this::noteIfRangeDelete, true);
      }
    }
  }

  private void noteIfRangeDelete(OverflowRecord record) {
    try {
      RangeDelete range =
          record.position() >= manifest.state().position() ? record.rangeDelete() : null;
      if (range != null) {
        deleted = deleted.with(range.low(), range.high(), record.position());
      }
    } catch (CorruptIndexException e) {
      losses.addDamage(e);
      lacksRange = true;
    }
  }

  private void readRecords(ExternalSorter sorter) {
    try (var log = new OverflowSalvage(container, overflow, losses, progress)) {
      var chains =
          new ChainSalvage(
              tables,
              manifest.state().chains(),
              log::recordAt,
              record -> {
                if (!record.isRangeDelete()
                    && record.position() >= deleted.positionOf(record.entry().copyKey())) {
                  sorter.add(record.entry());
                }
              });
      var listener =
          new OverflowSalvage.Listener() {
            @Override
            public void onRecord(OverflowRecord record) {
              if (!record.isRangeDelete()) {
                chains.accept(record);
              }
            }

            @Override
            public void onHole(long start, long end) {
              chains.noteHole(start, end);
            }
          };
      boolean genuine = log.read(listener, !(isFormatOne && source.isSpare()));
      followCheckpoint(chains);
      // No chain leads to a range delete, so one that is newer than the manifest can be lost
      // unseen.
      boolean mayLackRange =
          lacksRange || (!isFormatOne && log.holeEnd() > manifest.state().position());
      if (!genuine
          || source.isSpare()
          || mayLackRange
          || (log.holeEnd() > 0 && manifest.prime().childCounts().isEmpty())) {
        losses.addStale(Keys.EMPTY, null);
      } else {
        chains.reportStale(losses);
      }
    }
  }

  private void followCheckpoint(ChainSalvage chains) {
    LogState state = manifest.state();
    FinishedSegment file = state.checkpoint();
    // A spare may name a checkpoint that has long been replaced.
    if (file == null || source.isSpare()) {
      return;
    }
    Map<Long, Integer> byFirstRecord = new HashMap<>();
    IntStream.range(0, tables.segmentCount())
        .filter(tables::knowsClusters)
        .forEach(
            segment -> byFirstRecord.put(state.chains().get(segment).mergedPosition(), segment));
    Map<Integer, Chains> heads = new TreeMap<>();
    try (var stream = new DamagedSegment(container, file.id(), losses);
        Cache.Account cache = new Cache(0).open()) {
      stream.expectFinished(file.length(), progress);
      try {
        Checkpoint.read(
            stream,
            state.checkpointPosition(),
            state.position(),
            first -> {
              Integer segment = byFirstRecord.remove(first);
              return segment == null
                  ? null
                  : heads.computeIfAbsent(
                      segment,
                      any ->
                          new Chains(
                              stream,
                              tables.clusterCount(segment),
                              manifest.prime().segments().get(segment).entryCount(),
                              0,
                              Balance.NONE,
                              cache));
            });
      } catch (CorruptIndexException e) {
        stream.report(e);
        return;
      }
    }
    heads.forEach(
        (segment, checkpoint) -> chains.leadUpTo(segment, checkpoint, state.checkpointPosition()));
  }
}
