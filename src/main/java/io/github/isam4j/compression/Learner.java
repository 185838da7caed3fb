package io.github.isam4j.compression;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Learns a {@link Dictionary} from a sample. The first pass is that of OnPair (Gargiulo and
 * Venturini, 2025): it cuts the sample into the longest tokens so far, and joins two neighbours
 * into a new token once it has met them often enough. Many tokens are only steps towards longer
 * ones, so a second pass counts how often each is really used. The rare ones are dropped, and the
 * counts of the others decide the lengths of their codes.
 */
final class Learner {
  /** A pair that has been met so often becomes a token. */
  private static final int JOIN_COUNT = 3;

  /** A token that is used less often in the sample does not pay for its place. */
  private static final int MIN_USES = 3;

  /**
   * For so many bytes of the sample, a token needs one more use. On Debian's package list that
   * leaves a third of the tokens, which the processor's cache can hold, for 3% more bytes.
   */
  private static final int BYTES_PER_FURTHER_USE = 512 << 10;

  private static final int COUNT_MASK = 0xF;

  private Learner() {}

  static Dictionary learn(Sample sample, int maxTokens) {
    int capacity =
        Math.min(TokenMatcher.MAX_CAPACITY, Dictionary.SINGLE_BYTES + sample.sizeBytes() / 16);
    var found = new TokenMatcher(capacity);
    joinPairs(sample, found);
    int[] uses = countUses(sample, found);
    int minUses = MIN_USES + sample.sizeBytes() / BYTES_PER_FURTHER_USE;
    if (uses.length > maxTokens) {
      int[] joined = Arrays.stream(uses, Dictionary.SINGLE_BYTES, uses.length).sorted().toArray();
      minUses = Math.max(minUses, 1 + joined[uses.length - maxTokens - 1]);
    }
    return withoutRare(found, uses, minUses);
  }

  /** The uses of a token that is dropped go to the tokens that spell it. */
  private static Dictionary withoutRare(TokenMatcher found, int[] uses, int minUses) {
    int[] frequent =
        IntStream.range(Dictionary.SINGLE_BYTES, found.count())
            .filter(token -> uses[token] >= minUses)
            .toArray();
    var kept = new TokenMatcher(Dictionary.SINGLE_BYTES + frequent.length);
    for (int token : frequent) {
      kept.add(
          found.firstWord(token),
          found.secondWord(token),
          TokenWords.lengthOf(found.secondWord(token)));
    }
    int[] keptUses = new int[kept.count()];
    byte[] text = new byte[TokenWords.MAX_TOKEN_BYTES + TokenWords.SLACK_BYTES];
    for (int token = 0; token < found.count(); token++) {
      if (uses[token] > 0) {
        TokenWords.set(text, 0, found.firstWord(token));
        TokenWords.set(text, Long.BYTES, found.secondWord(token));
        countUses(
            text, 0, TokenWords.lengthOf(found.secondWord(token)), kept, keptUses, uses[token]);
      }
    }
    return withCodes(kept, keptUses);
  }

  private static void joinPairs(Sample sample, TokenMatcher tokens) {
    byte[] text = sample.text();
    int[] pairs = new int[Integer.highestOneBit(Math.max(1024, sample.sizeBytes() / 4))];
    for (int part = 0; part < sample.partCount() && !tokens.isFull(); part++) {
      joinPairs(text, sample.startOf(part), sample.startOf(part + 1), tokens, pairs);
    }
  }

  private static void joinPairs(byte[] text, int start, int end, TokenMatcher tokens, int[] pairs) {
    int last = tokens.longest(text, start, end);
    for (int at = start + TokenMatcher.lengthOf(last); at < end && !tokens.isFull(); ) {
      int next = tokens.longest(text, at, end);
      int length = TokenMatcher.lengthOf(last) + TokenMatcher.lengthOf(next);
      at += TokenMatcher.lengthOf(next);
      last =
          length <= TokenWords.MAX_TOKEN_BYTES && isFrequent(pairs, last, next)
              ? tokens.add(
                  TokenWords.get(text, at - length),
                  TokenWords.get(text, at - length + Long.BYTES),
                  length)
              : next;
    }
  }

  /**
   * Counts a pair. Each slot has the rest of one pair's hash and a count. Another pair that comes
   * there lowers the count, and takes the slot when that is used up, so frequent pairs prevail.
   */
  private static boolean isFrequent(int[] pairs, int first, int second) {
    int hash = (TokenMatcher.tokenOf(first) << 16 | TokenMatcher.tokenOf(second)) * 0x9E3779B1;
    int slotBits = Integer.numberOfTrailingZeros(pairs.length);
    int slot = hash >>> -slotBits;
    int mark = hash << slotBits;
    int known = pairs[slot];
    if ((known & ~COUNT_MASK) != mark) {
      pairs[slot] = (known & COUNT_MASK) > 1 ? known - 1 : mark + 1;
      return false;
    }
    boolean frequent = (known & COUNT_MASK) + 1 >= JOIN_COUNT;
    pairs[slot] = frequent ? 0 : known + 1;
    return frequent;
  }

  private static int[] countUses(Sample sample, TokenMatcher tokens) {
    int[] uses = new int[tokens.count()];
    for (int part = 0; part < sample.partCount(); part++) {
      countUses(sample.text(), sample.startOf(part), sample.startOf(part + 1), tokens, uses, 1);
    }
    return uses;
  }

  private static void countUses(
      byte[] text, int start, int end, TokenMatcher tokens, int[] uses, int times) {
    for (int at = start; at < end; ) {
      int match = tokens.longest(text, at, end);
      uses[TokenMatcher.tokenOf(match)] += times;
      at += TokenMatcher.lengthOf(match);
    }
  }

  /**
   * Orders the tokens by their uses, and within each class by their bytes, which shortens the file.
   */
  private static Dictionary withCodes(TokenMatcher tokens, int[] uses) {
    long[] order = new long[uses.length];
    Arrays.setAll(order, token -> (long) -uses[token] << Integer.SIZE | token);
    Arrays.sort(order);
    long[] usesBefore = new long[order.length + 1];
    for (int rank = 0; rank < order.length; rank++) {
      int token = (char) order[rank];
      usesBefore[rank + 1] = usesBefore[rank] + Math.max(1, uses[token]);
      order[rank] =
          Long.reverseBytes(tokens.firstWord(token)) >>> Character.SIZE << Character.SIZE | token;
    }
    long widths = widthsFor(usesBefore);
    for (int number = 0, first = 0;
        number < Dictionary.CLASS_COUNT && first < order.length;
        number++) {
      int end = Math.min(order.length, first + (1 << Dictionary.widthOf(widths, number)));
      Arrays.sort(order, first, end);
      first = end;
    }
    long[] words = new long[2 * order.length];
    for (int rank = 0; rank < order.length; rank++) {
      words[2 * rank] = tokens.firstWord((char) order[rank]);
      words[2 * rank + 1] = tokens.secondWord((char) order[rank]);
    }
    return new Dictionary(words, widths);
  }

  /**
   * Gives each class about the same share of all uses. The last one takes all tokens that are left.
   */
  private static long widthsFor(long[] usesBefore) {
    int count = usesBefore.length - 1;
    long widths = 0;
    for (int number = 0, first = 0; number < Dictionary.CLASS_COUNT && first < count; number++) {
      int classesLeft = Dictionary.CLASS_COUNT - number;
      double share = (double) (usesBefore[count] - usesBefore[first]) / classesLeft;
      int width = 0;
      while (first + (1 << width) < count
          && (classesLeft == 1
              || usesBefore[first + (1 << width)] - usesBefore[first] < share / Math.sqrt(2))) {
        width++;
      }
      widths = Dictionary.withWidth(widths, number, width);
      first += 1 << width;
    }
    return widths;
  }
}
