package io.github.isam4j.compression;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Tokens of up to 15 bytes, and a code for each. Immutable.
 *
 * <pre>
 * dictionary = width:int8 × 32  tokenCount  token...
 * token      = shared:4 bits  suffixLength:4 bits  suffix
 * code       = class:5 bits  place:width bits
 * </pre>
 *
 * <p>The tokens are dealt in their order into 32 classes of 2^width tokens each. Frequent tokens
 * lie in small classes, and so have short codes. That comes close to a Huffman code, and needs a
 * table of only 32 numbers. Codes fill each byte from its lowest bit.
 */
public final class Dictionary {
  static final int MAX_TOKENS = 1 << 16;
  static final int SINGLE_BYTES = 256;
  static final int CLASS_BITS = 5;
  static final int CLASS_COUNT = 1 << CLASS_BITS;
  static final int MAX_WIDTH = 16;
  static final int HEAP_BYTES_PER_TOKEN = 2 * Long.BYTES;

  /** No byte of codes stands for more bytes than this. */
  static final int MAX_EXPANSION = Words.MAX_TOKEN_BYTES * Byte.SIZE / CLASS_BITS;

  /** No stored dictionary is larger. */
  static final int MAX_STORED_BYTES = 2 * CLASS_COUNT + MAX_TOKENS * (1 + Words.MAX_TOKEN_BYTES);

  private static final int OBJECT_BYTES = 512;

  /** Two {@link Words} for each. Every single byte is among them, so any value can be coded. */
  private final long[] tokens;

  /**
   * For each class: its first token in 32 bits, the mask of a place in 24, its code's bits in 8.
   */
  private final long[] classes = new long[CLASS_COUNT];

  Dictionary(long[] tokens, int[] widths) {
    this.tokens = tokens;
    long first = 0;
    for (int number = 0; number < CLASS_COUNT; number++) {
      long size = 1L << widths[number];
      classes[number] =
          first << Integer.SIZE | (size - 1) << Byte.SIZE | (CLASS_BITS + widths[number]);
      first += size;
    }
  }

  int tokenCount() {
    return tokens.length / 2;
  }

  long heapBytes() {
    return OBJECT_BYTES + (long) HEAP_BYTES_PER_TOKEN * tokenCount();
  }

  /** Builds what it takes to find the tokens in a text. */
  TokenMatcher newMatcher() {
    return new TokenMatcher(tokens);
  }

  /** For each token: its code, and then in the lowest byte how many bits that has. */
  int[] newCodes() {
    int[] codes = new int[tokenCount()];
    for (int number = 0, token = 0; number < CLASS_COUNT; number++) {
      for (int place = 0; place < 1 << widthOf(number) && token < codes.length; place++) {
        codes[token++] =
            (place << CLASS_BITS | number) << Byte.SIZE | (CLASS_BITS + widthOf(number));
      }
    }
    return codes;
  }

  private int widthOf(int number) {
    return (byte) classes[number] - CLASS_BITS;
  }

  /**
   * Decodes the codes at the start of an array into a later part of it. Both parts are followed by
   * {@link Words#SLACK_BYTES}.
   *
   * @return false unless the codes stand for exactly the bytes from {@code start} up to {@code
   *     end}, and only zeros fill up their last byte
   */
  boolean decode(byte[] bytes, int codeBytes, int start, int end) {
    long[] table = tokens;
    long[] known = classes;
    int bitCount = codeBytes * Byte.SIZE;
    int bit = 0;
    int at = start;
    // Each load has the bits of two codes, which halves the waits for one.
    while (at < end && bit < bitCount) {
      long bits = Words.get(bytes, bit >>> 3) >>> (bit & 7);
      long kind = known[(int) bits & (CLASS_COUNT - 1)];
      int token = indexOf(kind, bits);
      if (token >= table.length) {
        return false;
      }
      at = copy(table, token, bytes, at);
      bit += (byte) kind;
      if (at >= end) {
        break;
      }
      bits >>>= kind;
      kind = known[(int) bits & (CLASS_COUNT - 1)];
      token = indexOf(kind, bits);
      if (token >= table.length) {
        return false;
      }
      at = copy(table, token, bytes, at);
      bit += (byte) kind;
    }
    int unused = bitCount - bit;
    return at == end
        && unused >= 0
        && unused < Byte.SIZE
        && (unused == 0 || (bytes[codeBytes - 1] & 0xFF) >>> (Byte.SIZE - unused) == 0);
  }

  private static int indexOf(long kind, long bits) {
    return 2
        * ((int) (kind >>> Integer.SIZE) + ((int) bits >>> CLASS_BITS & (int) kind >>> Byte.SIZE));
  }

  private static int copy(long[] table, int index, byte[] target, int at) {
    long second = table[index + 1];
    Words.set(target, at, table[index]);
    Words.set(target, at + Long.BYTES, second);
    return at + Words.lengthOf(second);
  }

  /** Each token is stored as the start of the one before it, and a suffix. */
  ByteSink toBytes() {
    var out = new ByteSink();
    for (int number = 0; number < CLASS_COUNT; number++) {
      out.writeByte(widthOf(number));
    }
    out.writeVarint(tokenCount());
    byte[] last = new byte[2 * Long.BYTES];
    byte[] token = new byte[last.length];
    for (int index = 0, lastLength = 0; index < tokens.length; index += 2) {
      int length = copy(tokens, index, token, 0);
      int differing = Arrays.mismatch(last, 0, lastLength, token, 0, length);
      int shared = differing < 0 ? length : differing;
      out.writeByte(shared << 4 | (length - shared)).write(token, shared, length - shared);
      lastLength = copy(tokens, index, last, 0);
    }
    return out;
  }

  /** Reads all that is left of a stream. */
  static Dictionary read(StreamReader in) {
    int[] widths = new int[CLASS_COUNT];
    long places = 0;
    for (int number = 0; number < CLASS_COUNT; number++) {
      widths[number] = (int) in.readVarint("the width of a class", 0, MAX_WIDTH);
      places += 1L << widths[number];
    }
    long most = Math.min(Math.min(MAX_TOKENS, places), in.remaining());
    long[] tokens = new long[2 * (int) in.readVarint("a number of tokens", SINGLE_BYTES, most)];
    byte[] token = new byte[2 * Long.BYTES];
    var singles = new BitSet(SINGLE_BYTES);
    for (int index = 0, length = 0; index < tokens.length; index += 2) {
      int lengths = in.readByte();
      int shared = lengths >>> 4;
      int suffix = lengths & 0xF;
      if (shared > length || shared + suffix == 0 || shared + suffix > Words.MAX_TOKEN_BYTES) {
        throw in.corrupt("expected a token, found lengths that cannot be");
      }
      in.read(token, shared, suffix);
      length = shared + suffix;
      tokens[index] = Words.first(Words.get(token, 0), length);
      tokens[index + 1] = Words.second(Words.get(token, Long.BYTES), length);
      if (length == 1) {
        singles.set(token[0] & 0xFF);
      }
    }
    if (singles.cardinality() < SINGLE_BYTES || in.remaining() > 0) {
      throw in.corrupt("expected a whole dictionary and no more, found something else");
    }
    return new Dictionary(tokens, widths);
  }
}
