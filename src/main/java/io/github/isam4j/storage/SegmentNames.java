package io.github.isam4j.storage;

/** Which names a segment may have. The rules are the same on every system, and in memory. */
final class SegmentNames {
  static final String LOCK = "lock";
  static final String OWNER = "lock.owner";

  /** What some system takes for the end of a directory's name, a drive's or a file's. */
  private static final String SEPARATORS = "/\\:\0";

  private SegmentNames() {}

  static boolean isOfLock(String name) {
    return name.equals(LOCK) || name.equals(OWNER);
  }

  /**
   * Returns the name, unless it could lead out of the container, or to the lock's file: on POSIX,
   * merely closing a handle on that drops the lock. Some disks ignore case, and Windows ignores a
   * dot or a space at the end.
   */
  static String requireValid(String name) {
    if (name.equalsIgnoreCase(LOCK) || name.equalsIgnoreCase(OWNER)) {
      throw new IllegalArgumentException(
          "The name '" + name + "' is reserved for the container's lock. Choose another.");
    }
    if (name.isEmpty() || name.endsWith(".") || name.endsWith(" ") || hasSeparator(name)) {
      throw new IllegalArgumentException(
          "Expected a plain file name for a segment, found '%s'. It must not be empty, have a slash, backslash, colon or NUL, or end in a dot or a space."
              .formatted(name));
    }
    return name;
  }

  private static boolean hasSeparator(String name) {
    for (int i = 0; i < SEPARATORS.length(); i++) {
      if (name.indexOf(SEPARATORS.charAt(i)) >= 0) {
        return true;
      }
    }
    return false;
  }
}
