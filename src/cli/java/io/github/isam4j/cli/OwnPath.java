package io.github.isam4j.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;

/**
 * A file or directory that this command has just created. Somebody may move it away and put another
 * in its place, and the command must then leave that other one alone.
 *
 * @param identity what the file system knows it by, whatever its name
 */
record OwnPath(Path path, Object identity) {
  static OwnPath of(Path created) throws IOException {
    var attributes =
        Files.readAttributes(created, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    // Windows has no file keys.
    return new OwnPath(
        created, Objects.requireNonNullElse(attributes.fileKey(), attributes.creationTime()));
  }

  boolean isStillOurs() {
    try {
      return of(path).identity.equals(identity);
    } catch (IOException gone) {
      return false;
    }
  }

  /** Deletes it if it is still ours, and if it is no directory that holds something. */
  void deleteIfPossible() {
    try {
      if (isStillOurs()) {
        Files.delete(path);
      }
    } catch (IOException e) {
      // It stays. The failure that led here is the one to report.
    }
  }
}
