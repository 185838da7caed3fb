package io.github.isam4j.view;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PageLayout;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/**
 * The one segment that says which others make up the index. It is replaced whole, by a rename, and
 * only after all that it names is durable.
 *
 * @param shape what the user has asked of the next generation
 */
public record Manifest(
    UUID indexId,
    CodecNames codecs,
    Shape shape,
    long reorganizations,
    GenerationId generation,
    PrimeSummary prime,
    OverflowSummary overflow) {
  private static final long MAX_GENERATION = 999_999_999_999_999_998L;

  public Manifest with(OverflowSummary newOverflow) {
    return new Manifest(indexId, codecs, shape, reorganizations, generation, prime, newOverflow);
  }

  public Manifest with(CodecNames newCodecs, Shape newShape) {
    return new Manifest(indexId, newCodecs, newShape, reorganizations, generation, prime, overflow);
  }

  /** The names of all segments of the index, this one included. */
  public Set<String> segmentNames() {
    Set<String> names = new HashSet<>(Set.of(SegmentId.MANIFEST.name()));
    names.add(spareId().name());
    prime.segments(generation).forEach(id -> names.add(id.name()));
    overflow.segments(generation).forEach(id -> names.add(id.name()));
    return names;
  }

  /** Makes this the index's manifest, durably. See {@link IndexContainer#switchManifest}. */
  public void publish(IndexContainer container) {
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.delete(SegmentId.NEXT_MANIFEST));
      write(container, SegmentId.NEXT_MANIFEST);
      container.switchManifest();
      cleanup.dismiss();
    }
  }

  /**
   * Writes a new generation's first manifest into a segment of its own. Without the salt no page
   * can be checked, so a salvage needs this where the manifest is lost.
   */
  public void writeSpare(IndexContainer container) {
    write(container, spareId());
  }

  /** Throws unless the spare is there, sound and of this generation. */
  public void checkSpare(Container container) {
    String file = container.path().resolve(spareId().name()).toString();
    if (!container.list().contains(spareId().name())) {
      throw new CorruptIndexException(file, 0, "expected a segment, found none");
    } else if (!read(container, spareId()).generation.equals(generation)) {
      throw new CorruptIndexException(file, 0, "expected a spare of the manifest, found another");
    }
  }

  private SegmentId spareId() {
    return SegmentId.spareManifest(generation.number());
  }

  private void write(IndexContainer container, SegmentId id) {
    var out = new ByteSink().writeString(codecs.keys()).writeString(codecs.values());
    shape.write(out);
    out.writeVarint(reorganizations).writeVarint(generation.number());
    out.writeLong(generation.salt()).writeVarint(generation.pageBytes());
    prime.write(out);
    overflow.write(out);
    try (SegmentWriter writer = container.create(id)) {
      writer.write(out);
      writer.finishAndSync();
    }
  }

  public static Manifest read(Container container) {
    return read(container, SegmentId.MANIFEST);
  }

  public static Manifest read(Container container, SegmentId id) {
    PageLayout layout = id.layout();
    try (var cleanup = new Cleanup()) {
      Segment segment = cleanup.add(container.open(id.name()));
      long pageCount = Math.max(1, (segment.sizeBytes() - 1) / layout.pageBytes() + 1);
      StreamEnd end = StreamEnd.finished(layout, pageCount * layout.payloadBytes());
      ByteStream stream = ByteStream.of(cleanup.add(PageBuffer.pooled(0).open(segment, end)));
      UUID indexId = SegmentHeader.readIndexId(stream, segment.path().toString());
      var in = new StreamReader(stream, SegmentHeader.BYTES, layout.pageBytes());
      return new Manifest(
          indexId,
          new CodecNames(in.readString(), in.readString()),
          Shape.read(in),
          in.readVarint(),
          readGeneration(in),
          PrimeSummary.read(in),
          OverflowSummary.read(in));
    }
  }

  private static GenerationId readGeneration(StreamReader in) {
    long number = in.readVarint("a generation", GenerationId.FIRST, MAX_GENERATION);
    long salt = in.readLong();
    int pageBytes = (int) in.readVarint("a page size", 0, PageLayout.MAX_PAGE_BYTES);
    if (!Shape.isPageSize(pageBytes)) {
      throw in.corrupt("expected a page size, found " + pageBytes);
    }
    return new GenerationId(number, salt, pageBytes);
  }
}
