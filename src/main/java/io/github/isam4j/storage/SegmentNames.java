package io.github.isam4j.storage;

/** The one name that a container keeps for itself. */
final class SegmentNames {
  static final String LOCK = "lock";

  private SegmentNames() {}

  /**
   * Returns the name, unless it could lead to the lock's file: on POSIX, merely closing a handle on
   * that drops the lock. Case is ignored, as some disks ignore it.
   */
  static String requireUnreserved(String name) {
    if (name.equalsIgnoreCase(LOCK)) {
      throw new IllegalArgumentException(
          "The name '" + name + "' is reserved for the container's lock. Choose another.");
    }
    return name;
  }
}
