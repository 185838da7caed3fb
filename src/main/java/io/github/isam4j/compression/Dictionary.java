package io.github.isam4j.compression;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Tokens of up to 15 bytes, and a code for each. Immutable.
 *
 * <pre>
 * dictionary = widths:int64  tokenCount  token...
 * token      = shared:4 bits  suffixLength:4 bits  suffix
 * code       = class:4 bits  place:width bits
 * </pre>
 *
 * <p>The tokens are dealt in their order into 16 classes of 2^width tokens each. Frequent tokens
 * lie in small classes, and so have short codes. That comes close to a Huffman code, and all widths
 * fit into one register, 4 bits each. Codes fill each byte from its lowest bit.
 */
public final class Dictionary {
  static final int MAX_TOKENS = 1 << 15;
  static final int SINGLE_BYTES = 256;
  static final int CLASS_BITS = 4;
  static final int CLASS_COUNT = 1 << CLASS_BITS;
  static final int MAX_WIDTH = 15;
  static final int HEAP_BYTES_PER_TOKEN = 2 * Long.BYTES;

  /** No byte of codes stands for more bytes than this. */
  static final int MAX_EXPANSION = TokenWords.MAX_TOKEN_BYTES * Byte.SIZE / CLASS_BITS;

  /** No stored dictionary is larger. */
  static final int MAX_STORED_BYTES =
      2 * Long.BYTES + MAX_TOKENS * (1 + TokenWords.MAX_TOKEN_BYTES);

  private static final int OBJECT_BYTES = 256;

  /**
   * Two {@link TokenWords} for each. Every single byte is among them, so any value can be coded.
   */
  private final long[] tokens;

  private final long widths;

  /** For each class, its first token. */
  private final int[] firsts = new int[CLASS_COUNT];

  Dictionary(long[] tokens, long widths) {
    this.tokens = tokens;
    this.widths = widths;
    for (int number = 1; number < CLASS_COUNT; number++) {
      firsts[number] = firsts[number - 1] + (1 << widthOf(widths, number - 1));
    }
  }

  /** The width of the class that the lowest 4 bits of a number name. A shift ignores the others. */
  static int widthOf(long widths, int number) {
    return (int) (widths >>> (4 * number)) & MAX_WIDTH;
  }

  /** For a class that has no width yet. */
  static long withWidth(long widths, int number, int width) {
    return widths | ((long) width << (4 * number));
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
      for (int place = 0; place < 1 << widthOf(widths, number) && token < codes.length; place++) {
        codes[token++] =
            (place << CLASS_BITS | number) << Byte.SIZE | (CLASS_BITS + widthOf(widths, number));
      }
    }
    return codes;
  }

  /**
   * Decodes the codes at the start of an array into a later part of it. Both parts are followed by
   * {@link TokenWords#SLACK_BYTES}.
   *
   * @return false unless the codes stand for exactly the bytes from {@code start} up to {@code
   *     end}, and only zeros fill up their last byte
   */
  boolean decode(byte[] bytes, int codeBytes, int start, int end) {
    long[] table = tokens;
    int[] known = firsts;
    long allWidths = widths;
    int bitCount = codeBytes * Byte.SIZE;
    int bit = 0;
    int at = start;
    try {
      // A word from any bit on has three codes, and until near the end all three are wanted.
      while (at < end - 2 * TokenWords.MAX_TOKEN_BYTES && bit < bitCount) {
        long first = TokenWords.get(bytes, bit >>> 3) >>> (bit & 7);
        int firstWidth = widthOf(allWidths, (int) first);
        long second = (first >>> CLASS_BITS) >>> firstWidth;
        int secondWidth = widthOf(allWidths, (int) second);
        long third = (second >>> CLASS_BITS) >>> secondWidth;
        int thirdWidth = widthOf(allWidths, (int) third);
        bit += 3 * CLASS_BITS + firstWidth + secondWidth + thirdWidth;
        // A load that comes after a store may have to wait for that one's address, which depends on
        // the token before. So all loads come first, and their waits for the cache overlap.
        int one = indexOf(known, (int) first, firstWidth);
        int two = indexOf(known, (int) second, secondWidth);
        int three = indexOf(known, (int) third, thirdWidth);
        long oneEnd = table[one + 1];
        long twoEnd = table[two + 1];
        long threeEnd = table[three + 1];
        long oneStart = table[one];
        long twoStart = table[two];
        long threeStart = table[three];
        at = TokenWords.put(bytes, at, oneStart, oneEnd);
        at = TokenWords.put(bytes, at, twoStart, twoEnd);
        at = TokenWords.put(bytes, at, threeStart, threeEnd);
      }
      while (at < end && bit < bitCount) {
        int code = (int) (TokenWords.get(bytes, bit >>> 3) >>> (bit & 7));
        int width = widthOf(allWidths, code);
        bit += CLASS_BITS + width;
        at = copy(table, indexOf(known, code, width), bytes, at);
      }
    } catch (ArrayIndexOutOfBoundsException noSuchToken) {
      return false;
    }
    int unused = bitCount - bit;
    return at == end
        && unused >= 0
        && unused < Byte.SIZE
        && (unused == 0 || (bytes[codeBytes - 1] & 0xFF) >>> (Byte.SIZE - unused) == 0);
  }

  private static int indexOf(int[] firsts, int code, int width) {
    return 2 * (firsts[code & (firsts.length - 1)] + ((code >>> CLASS_BITS) & ~(-1 << width)));
  }

  private static int copy(long[] table, int index, byte[] target, int at) {
    return TokenWords.put(target, at, table[index], table[index + 1]);
  }

  /** Each token is stored as the start of the one before it, and a suffix. */
  ByteSink toBytes() {
    var out = new ByteSink().writeLong(widths).writeVarint(tokenCount());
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
    long widths = in.readLong();
    long places = 0;
    for (int number = 0; number < CLASS_COUNT; number++) {
      places += 1L << widthOf(widths, number);
    }
    long most = Math.min(Math.min(MAX_TOKENS, places), in.remaining());
    long[] tokens = new long[2 * (int) in.readVarint("a number of tokens", SINGLE_BYTES, most)];
    byte[] token = new byte[2 * Long.BYTES];
    var singles = new BitSet(SINGLE_BYTES);
    for (int index = 0, length = 0; index < tokens.length; index += 2) {
      int lengths = in.readByte();
      int shared = lengths >>> 4;
      int suffix = lengths & 0xF;
      if (shared > length || shared + suffix == 0 || shared + suffix > TokenWords.MAX_TOKEN_BYTES) {
        throw in.corrupt("expected a token, found lengths that cannot be");
      }
      in.read(token, shared, suffix);
      length = shared + suffix;
      tokens[index] = TokenWords.first(TokenWords.get(token, 0), length);
      tokens[index + 1] = TokenWords.second(TokenWords.get(token, Long.BYTES), length);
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
