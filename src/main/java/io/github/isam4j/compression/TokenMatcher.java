package io.github.isam4j.compression;

/**
 * Finds the longest token that a text starts with. The tokens lie in one hash table. Three small
 * tables, by a text's first 2, 4 and 8 bytes, say which lengths are worth looking for, so that most
 * searches take one or two probes. For one thread while tokens are added, and then for any.
 */
final class TokenMatcher {
  static final int MAX_CAPACITY = 1 << 16;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
  private static final long OTHER_FACTOR = 0xC2B2AE3D27D4EB4FL;
  private static final long TWO_BYTES = 0xFFFFL;
  private static final long FOUR_BYTES = 0xFFFFFFFFL;
  private static final int TOKEN_BITS = 16;
  private static final int TOKEN_MASK = (1 << TOKEN_BITS) - 1;

  /** Two {@link TokenWords} for each token. */
  private final long[] tokens;

  private int count;
  private final int[] singles = new int[Dictionary.SINGLE_BYTES];

  /** Some bits of a token's hash, of which one is set, and then its number. 0 is an empty slot. */
  private final int[] slots;

  /** A hash shifted by so much is a place in the slots, and in each of the tables of lengths. */
  private final int shift;

  // A bit for each length that some token has: from 2 to 3, from 4 to 7, and from 8 to 15.
  private final byte[] lengthsByTwo;
  private final byte[] lengthsByFour;
  private final byte[] lengthsByEight;

  /** Starts with the single bytes, and has room for so many tokens in all. */
  TokenMatcher(int capacity) {
    this(new long[2 * capacity], 0);
    for (int single = 0; single < Dictionary.SINGLE_BYTES; single++) {
      add(single, 0, 1);
    }
  }

  /** Finds these tokens, and takes no more. */
  TokenMatcher(long[] tokens) {
    this(tokens, tokens.length / 2);
  }

  private TokenMatcher(long[] tokens, int knownCount) {
    this.tokens = tokens;
    this.slots = new int[4 * Integer.highestOneBit(tokens.length - 1)];
    this.shift = Long.SIZE - Integer.numberOfTrailingZeros(slots.length);
    this.lengthsByTwo = new byte[slots.length];
    this.lengthsByFour = new byte[slots.length];
    this.lengthsByEight = new byte[slots.length];
    while (count < knownCount) {
      enter(count++);
    }
  }

  int count() {
    return count;
  }

  boolean isFull() {
    return 2 * count == tokens.length;
  }

  long firstWord(int token) {
    return tokens[2 * token];
  }

  long secondWord(int token) {
    return tokens[2 * token + 1];
  }

  /** Adds the first bytes of two words as a token, and returns it as {@link #longest} would. */
  int add(long first, long second, int length) {
    tokens[2 * count] = TokenWords.first(first, length);
    tokens[2 * count + 1] = TokenWords.second(second, length);
    enter(count);
    return length << TOKEN_BITS | count++;
  }

  private void enter(int token) {
    long first = firstWord(token);
    long second = secondWord(token);
    int length = TokenWords.lengthOf(second);
    if (length == 1) {
      singles[(int) first] = token;
    } else if (find(first, second) < 0) {
      long hash = hashOf(first, second);
      int slot = (int) (hash >>> shift);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = markOf(hash) | token;
      if (length >= Long.BYTES) {
        lengthsByEight[placeOf(first)] |= (byte) (1 << (length - Long.BYTES));
      } else if (length >= Integer.BYTES) {
        lengthsByFour[placeOf(first & FOUR_BYTES)] |= (byte) (1 << length);
      } else {
        lengthsByTwo[placeOf(first & TWO_BYTES)] |= (byte) (1 << length);
      }
    }
  }

  /**
   * Returns the longest token at a place of a text, for {@link #tokenOf} and {@link #lengthOf} to
   * take apart. {@link TokenWords#SLACK_BYTES} follow the text's end.
   */
  int longest(byte[] text, int at, int end) {
    long first = TokenWords.get(text, at);
    long second = TokenWords.get(text, at + Long.BYTES);
    int lengths =
        (lengthsByTwo[placeOf(first & TWO_BYTES)] & 0xFF)
            | (lengthsByFour[placeOf(first & FOUR_BYTES)] & 0xFF)
            | (lengthsByEight[placeOf(first)] & 0xFF) << Long.BYTES;
    if (end - at < TokenWords.MAX_TOKEN_BYTES) {
      lengths &= (2 << (end - at)) - 1;
    }
    while (lengths != 0) {
      int length = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(lengths);
      int token = find(TokenWords.first(first, length), TokenWords.second(second, length));
      if (token >= 0) {
        return length << TOKEN_BITS | token;
      }
      lengths ^= 1 << length;
    }
    return 1 << TOKEN_BITS | singles[(int) first & 0xFF];
  }

  static int tokenOf(int match) {
    return match & TOKEN_MASK;
  }

  static int lengthOf(int match) {
    return match >>> TOKEN_BITS;
  }

  private int find(long first, long second) {
    long hash = hashOf(first, second);
    int mark = markOf(hash);
    for (int slot = (int) (hash >>> shift);
        slots[slot] != 0;
        slot = (slot + 1) & (slots.length - 1)) {
      int token = slots[slot] ^ mark;
      if (token >>> TOKEN_BITS == 0 && firstWord(token) == first && secondWord(token) == second) {
        return token;
      }
    }
    return -1;
  }

  private int placeOf(long start) {
    return (int) ((start * GOLDEN_RATIO) >>> shift);
  }

  private static long hashOf(long first, long second) {
    return first * GOLDEN_RATIO + (second ^ second >>> Integer.SIZE) * OTHER_FACTOR;
  }

  private static int markOf(long hash) {
    return ((int) (hash >>> 28) | 1) << TOKEN_BITS;
  }
}
