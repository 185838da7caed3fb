package io.github.isam4j.storage;

import java.nio.ByteBuffer;

/**
 * Makes a fault under a mapping show at once. When a file has been cut or its device fails, HotSpot
 * skips the load, so that it yields whatever a register held, or gives up a copy half-way. It
 * throws an {@link InternalError} only when the thread next calls into the JVM's runtime, which
 * compiled code may not do for thousands of lookups.
 */
final class MappingFaults {
  /** The JDK copies fewer bytes than this one by one, with loads that may be skipped. */
  private static final int MIN_COPY_BYTES = Long.BYTES;

  /** A byte that is rare in text, in small numbers and in padding. */
  private static final byte MARK = (byte) 0xF5;

  /** Not final, so that no compiler knows the arrays' size. */
  @SuppressWarnings("FieldCanBeFinal")
  private static int zero;

  private MappingFaults() {}

  /**
   * Throws the {@link InternalError} of any fault that this thread has met. HotSpot allocates an
   * array of arrays in its runtime, and delivers the error on the way back. It takes about 30 ns.
   */
  @SuppressWarnings("UnusedVariable")
  static void deliver() {
    byte[][] unused = new byte[zero][zero];
  }

  /** For a caller that has noticed a fault by itself, and has another way. */
  static void dismiss() {
    try {
      deliver();
    } catch (InternalError noticed) {
      // Left pending, it would strike some unrelated code.
    }
  }

  /** Copies bytes, or throws. A copy that faults does not reach its last byte, which is marked. */
  static void copy(ByteBuffer source, int index, byte[] target, int offset, int length) {
    if (length >= MIN_COPY_BYTES) {
      target[offset + length - 1] = MARK;
      source.get(index, target, offset, length);
      if (target[offset + length - 1] == MARK) {
        deliver();
      }
    } else if (length > 0) {
      byte[] word = new byte[MIN_COPY_BYTES];
      int start = Math.min(index, source.limit() - word.length);
      copy(source, start, word, 0, word.length);
      System.arraycopy(word, index - start, target, offset, length);
    }
  }
}
