package io.github.isam4j.storage;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The checked payload of one page, pinned: until it is closed it is neither evicted nor unmapped.
 * For one thread at a time.
 *
 * <p>A read of a mapped page can fault, if the file is cut or the device fails. Then the read or
 * {@link #close} throws, so act on what was read only once the page is closed.
 */
public final class Page implements AutoCloseable {
  private static final int CACHE_LINE_BYTES = 64;

  private static final VarHandle BIG_ENDIAN_INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  /** No system maps in smaller units, so a page of up to this size faults as a whole. */
  private static final int SYSTEM_PAGE_BYTES = 4096;

  private final PagedSegment owner;
  private final int pinStripe;
  private final int start;
  private final int sizeBytes;

  /** Set where the page occupies a pool. */
  private final PagePool.@Nullable PooledPage pooled;

  /** Set where the page is mapped. */
  private final @Nullable Extent extent;

  private final long extentsLastWord;

  /**
   * Whether a number was loaded in place, and nothing has shown since that the page is readable.
   */
  private boolean hasUnprovenLoad;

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
      PagePool.@Nullable PooledPage pooled) {
    this.owner = owner;
    this.pinStripe = pinStripe;
    this.bytes = bytes;
    this.start = start;
    this.sizeBytes = sizeBytes;
    this.pooled = pooled;
    this.extent = null;
    this.extentsLastWord = 0;
  }

  Page(PagedSegment owner, int pinStripe, Extent extent, int start, int sizeBytes, long lastWord) {
    this.owner = owner;
    this.pinStripe = pinStripe;
    this.bytes = extent.bytes;
    this.start = start;
    this.sizeBytes = sizeBytes;
    this.pooled = null;
    this.extent = extent;
    this.extentsLastWord = lastWord;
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
    ByteBuffer open = bytes();
    if (extent == null) {
      open.get(start + position, target, offset, length);
    } else {
      Objects.checkFromIndexSize(offset, length, target.length);
      extent.copy(start + position, target, offset, length);
      hasUnprovenLoad &= length == 0 || sizeBytes > SYSTEM_PAGE_BYTES;
    }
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
    int index = start + Objects.checkIndex(position, sizeBytes - Integer.BYTES + 1);
    ByteBuffer open = bytes();
    if (extent == null) {
      return open.getInt(index);
    }
    // A filter answers by this one word, and a copy proves itself in a third of the time that the
    // close would need. The page's checksum follows the payload, so eight bytes are always there.
    byte[] word = new byte[Long.BYTES];
    extent.copy(index, word, 0, word.length);
    return (int) BIG_ENDIAN_INT.get(word, 0);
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
    hasUnprovenLoad = true;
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

  /**
   * Unpins the page. A second call does nothing.
   *
   * @throws io.github.isam4j.error.StorageException if what was read of a mapped page may be wrong
   */
  @Override
  public void close() {
    if (bytes == null) {
      return;
    }
    bytes = null;
    try {
      if (extent != null) {
        if (hasUnprovenLoad) {
          extent.requireNoFault();
        }
        extent.requireUnchanged(extentsLastWord);
      }
    } finally {
      if (pooled != null) {
        pooled.unpin();
      }
      owner.unpin(pinStripe);
    }
  }
}
