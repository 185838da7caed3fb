package io.github.isam4j.benchmarks.compression;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * A made-up language. Its words follow Zipf's law, the common ones are short, and each has a few
 * others that like to follow it.
 */
final class Language {
  static final Language LATIN = new Language("tnsrhldcmfpgwbvk", "eaoiuy", 1);
  static final Language CYRILLIC = new Language("нтсрвлкмдпзбгчхжш", "оеаиуяыю", 2);

  private static final int WORD_COUNT = 30_000;
  private static final int FOLLOWER_COUNT = 4;

  private final String[] words = new String[WORD_COUNT];
  private final int[] followers = new int[FOLLOWER_COUNT * WORD_COUNT];

  private Language(String consonants, String vowels, long seed) {
    var random = new SplittableRandom(seed);
    for (int rank = 0; rank < WORD_COUNT; rank++) {
      var word = new StringBuilder();
      int length = 2 + (int) (Math.log1p(rank) * (0.3 + 0.5 * random.nextDouble()));
      for (int letter = random.nextInt(2); word.length() < length; letter++) {
        String letters = letter % 2 == 0 || random.nextInt(5) == 0 ? consonants : vowels;
        word.append(letters.charAt(zipf(random, letters.length())));
      }
      words[rank] = word.toString();
    }
    for (int i = 0; i < followers.length; i++) {
      followers[i] = zipf(random, WORD_COUNT);
    }
  }

  /** A number below a count, of which the lowest are the likeliest. */
  static int zipf(RandomGenerator random, int count) {
    return (int) Math.pow(count + 1, random.nextDouble()) - 1;
  }

  String word(RandomGenerator random) {
    return words[zipf(random, WORD_COUNT)];
  }

  /** Whole words, of at least so many characters together. */
  String text(RandomGenerator random, int length) {
    var text = new StringBuilder();
    for (int word = zipf(random, WORD_COUNT); text.length() < length; ) {
      int pause = random.nextInt(16);
      text.append(text.isEmpty() ? "" : pause == 0 ? ". " : pause == 1 ? ", " : " ");
      text.append(words[word]);
      word =
          random.nextInt(3) == 0
              ? followers[FOLLOWER_COUNT * word + random.nextInt(FOLLOWER_COUNT)]
              : zipf(random, WORD_COUNT);
    }
    return text.toString();
  }
}
