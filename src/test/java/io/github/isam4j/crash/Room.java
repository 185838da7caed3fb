package io.github.isam4j.crash;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Tells from an index's files whether its writer has made room. */
final class Room {
  /** More than any commit ends with. */
  private static final byte[] ZEROS = new byte[64];

  private Room() {}

  static boolean isKeptIn(Path directory) throws IOException {
    return System.getProperty("os.name").equals("Linux")
        && Set.of("ext4", "xfs", "tmpfs").contains(Files.getFileStore(directory).type());
  }

  static boolean isIn(Path directory) throws IOException {
    for (Path segment : overflowSegments(directory)) {
      try {
        byte[] bytes = Files.readAllBytes(segment);
        int start = Math.max(0, bytes.length - ZEROS.length);
        if (Arrays.equals(bytes, start, bytes.length, ZEROS, 0, ZEROS.length)) {
          return true;
        }
      } catch (NoSuchFileException reorganized) {
        // The next generation's segment may be in the list too.
      }
    }
    return false;
  }

  static List<Path> overflowSegments(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.getFileName().toString().contains("overflow")).toList();
    }
  }
}
