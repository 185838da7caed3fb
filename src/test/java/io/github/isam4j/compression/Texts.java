package io.github.isam4j.compression;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.Random;
import java.util.random.RandomGenerator;

/** Makes values that compress well, from words that those of another seed do not have. */
public final class Texts {
  private final byte[][] words;

  public Texts(long seed) {
    this(seed, 24);
  }

  public Texts(long seed, int wordCount) {
    var random = new Random(seed * 0x9E3779B97F4A7C15L);
    words = new byte[wordCount][];
    for (int word = 0; word < wordCount; word++) {
      words[word] = new byte[random.nextInt(3, 12)];
      random.nextBytes(words[word]);
    }
  }

  public byte[] bytes(RandomGenerator random, int length) {
    byte[] value = new byte[length + 12];
    for (int at = 0; at < length; ) {
      byte[] word = words[random.nextInt(words.length)];
      System.arraycopy(word, 0, value, at, word.length);
      at += word.length;
    }
    return Arrays.copyOf(value, length);
  }

  public String string(RandomGenerator random, int length) {
    return new String(bytes(random, length), ISO_8859_1);
  }
}
