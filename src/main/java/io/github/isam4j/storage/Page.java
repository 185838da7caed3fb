package io.github.isam4j.storage;

import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The checked payload of one page, pinned: until it is closed it is neither evicted nor unmapped.
 * For one thread at a time.
 */
public final class Page implements AutoCloseable {
  private static final int CACHE_LINE_BYTES = 64;

  private final PagedSegment owner;
  private final int pinStripe;
  private final int start;
  private final int sizeBytes;

  /** Set where the page occupies a pool. */
  private final PagePool.@Nullable Frame frame;

  /** Null once closed, so that a late read throws rather than touching unmapped memory. */
  private @Nullable ByteBuffer bytes;

  /** Java has no prefetch but a load that nothing waits for. This keeps it from being dropped. */
  @SuppressWarnings("UnusedVariable")
  private int prefetched;

  Page(
      PagedSegment owner,
      int pinStripe,
      ByteBuffer bytes,
      int start,
      int sizeBytes,
      PagePool.@Nullable Frame frame) {
    this.owner = owner;
    this.pinStripe = pinStripe;
    this.bytes = bytes;
    this.start = start;
    this.sizeBytes = sizeBytes;
    this.frame = frame;
  }

  /** {@return how many bytes of the stream this page holds} */
  public int sizeBytes() {
    return sizeBytes;
  }

  /**
   * Copies part of the payload.
   *
   * @param position where in the payload to start
   * @param target receives the bytes
   * @param offset where in {@code target} they go
   * @param length how many to copy
   * @throws IllegalStateException if the page is closed
   * @throws IndexOutOfBoundsException if the range leaves the payload or the target
   */
  public void read(int position, byte[] target, int offset, int length) {
    Objects.checkFromIndexSize(position, length, sizeBytes);
    bytes().get(start + position, target, offset, length);
  }

  /**
   * Reads four bytes of the payload as a big-endian number.
   *
   * @param position where in the payload they start
   * @return the number
   * @throws IllegalStateException if the page is closed
   * @throws IndexOutOfBoundsException if they are not all in the payload
   */
  public int intAt(int position) {
    return bytes().getInt(start + Objects.checkIndex(position, sizeBytes - Integer.BYTES + 1));
  }

  /**
   * Reads eight bytes of the payload as a big-endian number.
   *
   * @param position where in the payload they start
   * @return the number
   * @throws IllegalStateException if the page is closed
   * @throws IndexOutOfBoundsException if they are not all in the payload
   */
  public long longAt(int position) {
    return bytes().getLong(start + Objects.checkIndex(position, sizeBytes - Long.BYTES + 1));
  }

  /**
   * Has the processor fetch part of the payload ahead of reading it, so that the wait for it
   * overlaps with other work, or with the waits for other pages.
   *
   * @param position where the part starts; a part that leaves the payload is moved into it
   * @param length its length
   * @throws IllegalStateException if the page is closed
   */
  public void prefetch(int position, int length) {
    if (length > sizeBytes) {
      prefetch(0, sizeBytes);
      return;
    }
    ByteBuffer open = bytes();
    int from = start + Math.max(0, Math.min(sizeBytes - length, position));
    int sum = 0;
    for (int line = 0; line < length; line += CACHE_LINE_BYTES) {
      sum += open.get(from + line);
    }
    prefetched += sum;
  }

  private ByteBuffer bytes() {
    ByteBuffer open = bytes;
    if (open == null) {
      throw new IllegalStateException("The page is closed");
    }
    return open;
  }

  /** Unpins the page. A second call does nothing. */
  @Override
  public void close() {
    if (bytes != null) {
      bytes = null;
      if (frame != null) {
        frame.unpin();
      }
      owner.unpin(pinStripe);
    }
  }
}
