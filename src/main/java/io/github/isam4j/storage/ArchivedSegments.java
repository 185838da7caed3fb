package io.github.isam4j.storage;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Opens segments in a zip, a jar, or another file system that cannot be read by position. */
final class ArchivedSegments {
  private static final int MAX_HEAP_BYTES = 256 << 10;
  private static final int PIECE_BYTES = 16 << 10;

  private ArchivedSegments() {}

  /** Unpacks a large segment into a temporary file without a name, and any other onto the heap. */
  static Segment unpack(DiskContainer container, String name) throws IOException {
    Path entry = container.directory.locate().resolve(name);
    if (Files.size(entry) > MAX_HEAP_BYTES && !Platform.WINDOWS) {
      try {
        return DiskSegment.withoutName(container, name, temporaryCopyOf(entry));
      } catch (IOException e) {
        LoggerFactory.getLogger(ArchivedSegments.class).debug("Keeping {} on the heap", entry, e);
      }
    }
    var content = new MemorySegment.Content();
    try (InputStream in = Files.newInputStream(entry)) {
      byte[] piece = new byte[PIECE_BYTES];
      for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
        content.append(piece, 0, count);
      }
    }
    return new MemorySegment(container.path().resolve(name), content, false);
  }

  private static OpenFile temporaryCopyOf(Path entry) throws IOException {
    Path copy = Files.createTempFile("isam4j-", ".tmp");
    try (InputStream in = Files.newInputStream(entry);
        OutputStream out = Files.newOutputStream(copy)) {
      in.transferTo(out);
      return OpenFile.forReading(copy);
    } finally {
      Files.delete(copy);
    }
  }
}
