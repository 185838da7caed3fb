package io.github.isam4j.view;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.support.Cleanup;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The one segment that says which others make up the index. It is replaced whole, by a rename, and
 * only after all that it names is durable.
 *
 * @param revision counts the manifests that the index has had
 * @param spareRevision the revision of which there is a copy
 * @param loads counts the bulk loads, which are commits that leave no record in the log
 * @param origin null unless the index began as a backup that can be brought up to date
 */
public record Manifest(
    UUID indexId,
    CodecNames codecs,
    Shape shape,
    long revision,
    long spareRevision,
    long reorganizations,
    long loads,
    @Nullable Origin origin,
    PrimeSummary prime,
    OverflowSummary overflow,
    LogState state)
    implements StoredManifest {
  public static final long MAX_REVISION = 999_999_999_999_999_998L;

  /** The next revision. It gets a spare of its own if a salvage would need other segments. */
  Manifest next(
      long addedReorganizations,
      long addedLoads,
      PrimeSummary newPrime,
      OverflowSummary newOverflow,
      LogState newState) {
    boolean keepsSpare =
        newPrime.files().equals(prime.files()) && overflow.names().equals(newOverflow.names());
    return new Manifest(
        indexId,
        codecs,
        shape,
        revision + 1,
        keepsSpare ? spareRevision : revision + 1,
        reorganizations + addedReorganizations,
        loads + addedLoads,
        origin,
        newPrime,
        newOverflow,
        newState);
  }

  /** The next revision, with other settings. */
  public Manifest next(CodecNames newCodecs, Shape newShape) {
    return new Manifest(
        indexId,
        newCodecs,
        newShape,
        revision + 1,
        spareRevision,
        reorganizations,
        loads,
        origin,
        prime,
        overflow,
        state);
  }

  /** The manifest of a backup that has this one's prime area, and a copy of its log. */
  public Manifest asBackup(
      UUID backupId, long backupRevision, OverflowSummary copiedLog, LogState copiedState) {
    return new Manifest(
        backupId,
        codecs,
        shape,
        backupRevision,
        backupRevision,
        reorganizations,
        loads,
        new Origin(indexId, backupRevision),
        prime,
        copiedLog,
        copiedState);
  }

  /** Whether this is a backup that no writer has changed since its last update. */
  public boolean isUntouchedBackup() {
    return origin != null && origin.revision() == revision;
  }

  /**
   * Whether the other manifest has the same entries in the same segments, and the same settings.
   */
  public boolean describesSameAs(Manifest other) {
    return codecs.equals(other.codecs)
        && shape.equals(other.shape)
        && overflow.equals(other.overflow)
        && finishedSegments().equals(other.finishedSegments());
  }

  /** Compares level 0 too, since an index that was restored from a copy may reuse a revision. */
  @Override
  public boolean isStillIn(Container container) {
    return StoredManifest.read(
        container,
        SegmentId.MANIFEST,
        (header, in) ->
            header.version() == SegmentHeader.FORMAT_VERSION
                && header.indexId().equals(indexId)
                && Preamble.read(in).revision == revision
                && prime.hasTopOf(in));
  }

  /** The fields before the prime area. */
  private record Preamble(
      CodecNames codecs,
      Shape shape,
      long revision,
      long spareRevision,
      long reorganizations,
      long loads,
      @Nullable Origin origin) {
    static Preamble read(StreamReader in) {
      var codecs = new CodecNames(in.readString(), in.readString());
      Shape shape = Shape.read(in);
      long revision = in.readVarint("a revision", SegmentId.FIRST_REVISION, MAX_REVISION);
      return new Preamble(
          codecs,
          shape,
          revision,
          in.readVarint("a revision", SegmentId.FIRST_REVISION, revision),
          in.readVarint("a count", 0, MAX_REVISION),
          in.readVarint("a count", 0, MAX_REVISION),
          Origin.read(in, revision));
    }
  }

  @Override
  public boolean isSameAs(StoredManifest other) {
    return other instanceof Manifest manifest
        && indexId.equals(manifest.indexId)
        && revision == manifest.revision;
  }

  @Override
  public List<FinishedSegment> finishedSegments() {
    List<FinishedSegment> files = new ArrayList<>(prime.files());
    if (state.checkpoint() != null) {
      files.add(state.checkpoint());
    }
    return files;
  }

  @Override
  public SegmentId spareId() {
    return SegmentId.spareManifest(spareRevision);
  }

  /**
   * Makes this the index's manifest, durably. See {@link IndexContainer#switchManifest}. The caller
   * has synced each segment that it names.
   *
   * @param namesNewSegments whether any of those has been created since the last manifest
   */
  public void publish(IndexContainer container, boolean namesNewSegments) {
    try (var cleanup = new Cleanup()) {
      if (spareRevision == revision) {
        // Without the salts no page can be checked, so a salvage needs this if the manifest is
        // lost.
        cleanup.addStep(() -> container.delete(spareId()));
        write(container, spareId());
      }
      if (namesNewSegments || spareRevision == revision) {
        container.sync();
      }
      cleanup.addStep(() -> container.delete(SegmentId.NEXT_MANIFEST));
      write(container, SegmentId.NEXT_MANIFEST);
      container.switchManifest(segmentNames());
      cleanup.dismiss();
    }
    container.nameSegmentsFor(revision + 1);
  }

  private void write(IndexContainer container, SegmentId id) {
    var out = new ByteSink().writeString(codecs.keys()).writeString(codecs.values());
    shape.write(out);
    out.writeVarint(revision).writeVarint(spareRevision).writeVarint(reorganizations);
    Origin.write(origin, out.writeVarint(loads));
    prime.write(out);
    overflow.write(out);
    state.write(out);
    try (SegmentWriter writer = container.create(id)) {
      writer.write(out);
      writer.finishAndSync();
    }
  }

  public static Manifest decode(UUID indexId, StreamReader in) {
    Preamble preamble = Preamble.read(in);
    long revision = preamble.revision;
    PrimeSummary prime = PrimeSummary.read(in);
    OverflowSummary overflow = OverflowSummary.read(in);
    LogState state = LogState.read(in, prime, overflow);
    var manifest =
        new Manifest(
            indexId,
            preamble.codecs,
            preamble.shape,
            revision,
            preamble.spareRevision,
            preamble.reorganizations,
            preamble.loads,
            preamble.origin,
            prime,
            overflow,
            state);
    if (manifest.segmentNames().stream().anyMatch(name -> SegmentId.revisionOf(name) > revision)) {
      throw in.corrupt("expected no segment that is newer than the manifest, found one");
    }
    return manifest;
  }
}
