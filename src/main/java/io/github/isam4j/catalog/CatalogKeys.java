package io.github.isam4j.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Assigns every prefix in a database. Each key begins with a number: 0 for the catalog, and
 * otherwise that of its index.
 *
 * <pre>
 * 00 00                    the highest number that has been given
 * 00 01 hash(name) number  a definition
 * number 00                a spare copy of the definition, for a salvage
 * number 01 key            an entry
 * </pre>
 */
final class CatalogKeys {
  /** The most bytes that come before an entry's own key. */
  static final int MAX_PREFIX_BYTES = 1 + Long.BYTES + 1;

  private static final KeySpace CATALOG = KeySpace.ALL.part((byte) 0);
  static final byte[] HIGHEST_NUMBER = CATALOG.key(new byte[] {0});
  static final KeySpace DEFINITIONS = CATALOG.part((byte) 1);

  /**
   * A number up to this is one byte. A first byte above it says by how many bytes it is followed.
   */
  private static final int MAX_SHORT_NUMBER = 0xFF - Long.BYTES;

  private CatalogKeys() {}

  /** Keyed by a hash, since a name may be longer than a key. Other names may have the same. */
  static KeySpace definitionsNamed(String name) {
    long hash = Keys.hash(name.getBytes(UTF_8));
    return DEFINITIONS.part(ByteBuffer.allocate(Long.BYTES).putLong(hash).array());
  }

  /** The number at the end of a key in {@link #DEFINITIONS}. */
  static long numberOfDefinition(byte[] key, Path path) {
    return decode(key, DEFINITIONS.prefixBytes() + Long.BYTES, path);
  }

  /** An index's spare definition and its entries. */
  static KeySpace allOf(long number) {
    return KeySpace.ALL.part(encode(number));
  }

  static byte[] spareOf(long number) {
    return allOf(number).key(new byte[] {0});
  }

  static KeySpace entriesOf(long number) {
    return allOf(number).part((byte) 1);
  }

  /** Keeps the order of the numbers, and no result begins with another. */
  static byte[] encode(long number) {
    if (number <= MAX_SHORT_NUMBER) {
      return new byte[] {(byte) number};
    }
    int zeroBytes = Long.numberOfLeadingZeros(number) / Byte.SIZE;
    byte[] padded = ByteBuffer.allocate(1 + Long.BYTES).putLong(1, number).array();
    padded[zeroBytes] = (byte) (MAX_SHORT_NUMBER + Long.BYTES - zeroBytes);
    return Arrays.copyOfRange(padded, zeroBytes, padded.length);
  }

  static long decode(byte[] bytes, int from, Path path) {
    int first = from < bytes.length ? bytes[from] & 0xFF : 0xFF;
    if (first <= MAX_SHORT_NUMBER) {
      return first;
    }
    int end = from + 1 + first - MAX_SHORT_NUMBER;
    long number = 0;
    for (int at = from + 1; at < Math.min(end, bytes.length); at++) {
      number = number << Byte.SIZE | (bytes[at] & 0xFF);
    }
    if (end > bytes.length || number == Long.MAX_VALUE || encode(number).length != end - from) {
      throw new CorruptIndexException(
          path.toString(), -1, "expected the number of an index, found other bytes");
    }
    return number;
  }
}
