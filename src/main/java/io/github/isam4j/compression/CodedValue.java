package io.github.isam4j.compression;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;

/**
 * The bytes of a stored value that is coded, as a stream that decodes them when they are read. So
 * whoever needs only a key or a value's length decodes nothing. For one thread.
 *
 * <pre>
 * value = [length piece...]          nothing for an empty value
 * piece = [size:int16] (code... | the plain bytes)
 * </pre>
 *
 * <p>A piece stands for 16 KiB of the value, so that a huge value is read with little heap. The
 * last piece has the rest, and no size. A piece is plain if it is as long as what it stands for.
 */
public final class CodedValue implements ByteStream {
  static final int PIECE_BYTES = 16 << 10;
  static final int SIZE_BYTES = 2;
  private static final int MAX_HEADER_BYTES = 4;

  /** Only the JDK's own type is kept by a thread. It holds nothing from one call to the next. */
  private static final ThreadLocal<byte[]> SCRATCH = ThreadLocal.withInitial(() -> new byte[2048]);

  private final DictionaryHandle dictionary;
  private final Entry stored;
  private final DamageReporter damage;
  private final long damagePosition;
  private int length;
  private int headerBytes;

  // The piece that was read last, and where in the stored value it starts.
  private int piece;
  private int pieceStart;

  /** Describes damage in the segment that has the stored value. */
  public interface DamageReporter {
    CorruptIndexException corrupt(long position, String problem);
  }

  /**
   * Decodes whatever value an entry has at each call of {@link #decodeInto}.
   *
   * @param damage reports a malformed value at the position
   */
  public CodedValue(
      DictionaryHandle dictionary, Entry stored, DamageReporter damage, long position) {
    this.dictionary = dictionary;
    this.stored = stored;
    this.damage = damage;
    this.damagePosition = position;
  }

  /** Gives the target the decoded value, which is good for as long as the stored one is. */
  public Entry decodeInto(Entry target) {
    int storedBytes = stored.valueLength();
    byte[] header = SCRATCH.get();
    int available = Math.min(MAX_HEADER_BYTES, storedBytes);
    stored.readValue(0, header, 0, available);
    length = 0;
    headerBytes = 0;
    for (boolean more = storedBytes > 0; more; headerBytes++) {
      if (headerBytes == available) {
        throw malformed();
      }
      length |= (header[headerBytes] & 0x7F) << (7 * headerBytes);
      more = header[headerBytes] < 0;
    }
    // No false length may be allocated.
    if (length > Entry.MAX_VALUE_BYTES
        || length > (long) Dictionary.MAX_EXPANSION * (storedBytes - headerBytes)
        || (length == 0 && storedBytes > 0)) {
      throw malformed();
    }
    piece = 0;
    pieceStart = headerBytes;
    target.setValue(this, 0, length);
    return target;
  }

  DictionaryHandle dictionary() {
    return dictionary;
  }

  /** Has the value as it is stored. Its key means nothing. */
  Entry stored() {
    return stored;
  }

  /** The same decoder, for copies of stored values in another entry. */
  CodedValue over(Entry copies) {
    return new CodedValue(dictionary, copies, damage, damagePosition);
  }

  static void writeHeader(ByteSink out, int length) {
    if (length > 0) {
      out.writeVarint(length);
    }
  }

  static int headerBytes(int length) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(length) + 6) / 7;
  }

  static void writeSize(byte[] target, int at, int sizeBytes) {
    target[at] = (byte) (sizeBytes >>> Byte.SIZE);
    target[at + 1] = (byte) sizeBytes;
  }

  @Override
  public long length() {
    return length;
  }

  /** Its pages are the pieces. */
  @Override
  public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
    int wanted = (int) (position / PIECE_BYTES);
    if (wanted < piece) {
      piece = 0;
      pieceStart = headerBytes;
    }
    for (; piece < wanted; piece++) {
      pieceStart += SIZE_BYTES + readSize();
    }
    int plainBytes = Math.min(PIECE_BYTES, length - piece * PIECE_BYTES);
    boolean isLast = piece * PIECE_BYTES + plainBytes == length;
    int start = isLast ? pieceStart : pieceStart + SIZE_BYTES;
    int sizeBytes = isLast ? stored.valueLength() - start : readSize();
    int skipped = (int) (position % PIECE_BYTES);
    int count = Math.min(maxLength, plainBytes - skipped);
    if (sizeBytes > plainBytes) {
      throw malformed();
    } else if (sizeBytes == plainBytes) {
      stored.readValue(start + skipped, target, offset, count);
    } else {
      int decodedStart = sizeBytes + TokenWords.SLACK_BYTES;
      byte[] scratch = scratchOf(decodedStart + plainBytes + TokenWords.SLACK_BYTES);
      stored.readValue(start, scratch, 0, sizeBytes);
      if (!dictionary.get().decode(scratch, sizeBytes, decodedStart, decodedStart + plainBytes)) {
        throw malformed();
      }
      System.arraycopy(scratch, decodedStart + skipped, target, offset, count);
    }
    return count;
  }

  /** The size of the present piece, which is not the last. */
  private int readSize() {
    int leftBytes = stored.valueLength() - pieceStart - SIZE_BYTES;
    if (leftBytes <= 0) {
      throw malformed();
    }
    byte[] size = SCRATCH.get();
    stored.readValue(pieceStart, size, 0, SIZE_BYTES);
    int sizeBytes = (size[0] & 0xFF) << Byte.SIZE | (size[1] & 0xFF);
    if (sizeBytes >= leftBytes) {
      throw malformed();
    }
    return sizeBytes;
  }

  private static byte[] scratchOf(int sizeBytes) {
    byte[] scratch = SCRATCH.get();
    if (scratch.length < sizeBytes) {
      scratch = new byte[sizeBytes + sizeBytes / 4];
      SCRATCH.set(scratch);
    }
    return scratch;
  }

  private CorruptIndexException malformed() {
    return corrupt(0, "expected a coded value, found codes that do not match its length");
  }

  @Override
  public CorruptIndexException corrupt(long position, String problem) {
    return damage.corrupt(damagePosition, problem);
  }
}
