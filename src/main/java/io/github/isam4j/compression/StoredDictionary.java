package io.github.isam4j.compression;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import java.util.List;
import java.util.zip.CRC32;

/**
 * A dictionary as the manifest names it. Many values depend on each of its pages, so it is stored
 * twice. Only a verification and a salvage read the spare.
 *
 * @param checksum of the whole dictionary, since other tokens would give wrong values and no error
 */
public record StoredDictionary(FinishedSegment file, FinishedSegment spare, int checksum) {
  private static final int PIECE_BYTES = 4096;

  static StoredDictionary create(NewSegments out, Dictionary dictionary) {
    ByteSink bytes = dictionary.toBytes();
    var checksum = new CRC32();
    checksum.update(bytes.array(), 0, bytes.size());
    return new StoredDictionary(
        out.write(SegmentId.DICTIONARY, writer -> writer.write(bytes)),
        out.write(SegmentId.DICTIONARY, writer -> writer.write(bytes)),
        (int) checksum.getValue());
  }

  public List<FinishedSegment> files() {
    return List.of(file, spare);
  }

  /** Reads and checks one of its two files. */
  public Dictionary load(IndexContainer container, FinishedSegment copy) {
    try (PagedSegment pages = container.open(copy, PageBuffer.pooled(0))) {
      return load(ByteStream.of(pages));
    }
  }

  /** Reads and checks the stream of one of its two files. */
  public Dictionary load(ByteStream stream) {
    var found = new CRC32();
    byte[] piece = new byte[PIECE_BYTES];
    for (long position = SegmentHeader.BYTES; position < stream.length(); ) {
      int count = stream.readWithinPage(position, piece, 0, piece.length);
      found.update(piece, 0, count);
      position += count;
    }
    if ((int) found.getValue() != checksum) {
      throw stream.corrupt(
          SegmentHeader.BYTES, "expected the dictionary that the manifest names, found another");
    }
    return Dictionary.read(new StreamReader(stream, SegmentHeader.BYTES, PIECE_BYTES));
  }

  void write(ByteSink out) {
    file.write(out);
    spare.id().write(out);
    out.writeInt(checksum);
  }

  static StoredDictionary read(StreamReader in) {
    FinishedSegment file = FinishedSegment.read(in);
    if (file.length() > SegmentHeader.BYTES + Dictionary.MAX_STORED_BYTES) {
      throw in.corrupt("expected the length of a dictionary, found " + file.length());
    }
    return new StoredDictionary(
        file, new FinishedSegment(SegmentId.read(in), file.length()), in.readInt());
  }
}
