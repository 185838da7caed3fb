package io.github.isam4j;

import io.github.isam4j.compression.Texts;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** The keys and values from which one program of {@link IsamIndexModelTest} draws. */
interface Population {
  byte[] key(Random random);

  byte[] value(Random random);

  /** A key to look for or to bound a range: often one of the population, or just beside one. */
  default byte[] probe(Random random) {
    byte[] key = key(random);
    return switch (random.nextInt(8)) {
      case 0 -> Arrays.copyOf(key, random.nextInt(key.length + 1));
      case 1 -> Arrays.copyOf(key, key.length + 1);
      case 2 -> {
        if (key.length > 0) {
          key[random.nextInt(key.length)] += random.nextBoolean() ? (byte) 1 : (byte) -1;
        }
        yield key;
      }
      default -> key;
    };
  }

  /** The next key of the same length, or a longer one if there is none. */
  static byte[] after(byte[] key) {
    byte[] next = key.clone();
    for (int i = next.length - 1; i >= 0; i--) {
      if (++next[i] != 0) {
        return next;
      }
    }
    return Arrays.copyOf(key, key.length + 3);
  }

  static Arbitrary<Population> any() {
    Arbitrary<Population> fixed =
        Combinators.combine(
                Arbitraries.of(2, 4, 8, 8, 9, 12, 24),
                Arbitraries.of(0, 1, 8, 8, 40, 200),
                Arbitraries.of(1L, 251L, 0x9E3779B97F4A7C15L),
                Arbitraries.of(true, false),
                Arbitraries.of(0.0, 0.0, 0.002))
            .as(FixedWidth::new);
    return Arbitraries.oneOf(Arbitraries.just(new Varied()), fixed, fixed);
  }

  /** As {@link #any}, with values of which most compress. */
  static Arbitrary<Population> compressible() {
    return any().map(others -> new Wordy(others, new Texts(1), new Texts(2, 3)));
  }

  record Wordy(Population others, Texts common, Texts rare) implements Population {
    @Override
    public byte[] key(Random random) {
      return others.key(random);
    }

    @Override
    public byte[] value(Random random) {
      int kind = random.nextInt(400);
      int length = random.nextInt(kind == 399 ? 40_000 : kind > 380 ? 2000 : 100);
      return kind < 10 ? others.value(random) : (kind < 40 ? rare : common).bytes(random, length);
    }
  }

  /** Entries of all lengths, which a last level stores as groups. */
  record Varied() implements Population {
    /** Bytes at which signed and unsigned order, or a prefix's end, go wrong. */
    private static final byte[] EDGE_BYTES = {0, 1, 'a', 0x7F, (byte) 0x80, (byte) 0xFF};

    @Override
    public byte[] key(Random random) {
      byte[] key = new byte[random.nextInt(8) == 0 ? 12 + random.nextInt(240) : random.nextInt(6)];
      // A long key differs from its neighbours only near its end.
      for (int i = Math.max(0, key.length - 5); i < key.length; i++) {
        key[i] = EDGE_BYTES[random.nextInt(EDGE_BYTES.length)];
      }
      return key;
    }

    @Override
    public byte[] value(Random random) {
      int kind = random.nextInt(40);
      byte[] value = new byte[random.nextInt(kind == 0 ? 10_000 : kind < 4 ? 600 : 12)];
      random.nextBytes(value);
      return value;
    }
  }

  /**
   * Entries of one width, which a last level stores as rows. A key holds a multiple of the stride,
   * at its start or its end. The multiples lie around zero, so they have both the lowest bytes and
   * the highest.
   *
   * @param oddShare the share of keys, and of values, that have another width and so break a run
   */
  record FixedWidth(int keyBytes, int valueBytes, long stride, boolean numberFirst, double oddShare)
      implements Population {
    @Override
    public byte[] key(Random random) {
      if (random.nextDouble() < oddShare) {
        return new Varied().key(random);
      }
      byte[] key = new byte[keyBytes];
      Arrays.fill(key, (byte) 0x80);
      long number = stride * random.nextInt(-500, 2500);
      int width = Math.min(Long.BYTES, keyBytes);
      for (int i = 0; i < width; i++) {
        key[(numberFirst ? width : keyBytes) - 1 - i] = (byte) (number >> (Byte.SIZE * i));
      }
      return key;
    }

    @Override
    public byte[] value(Random random) {
      if (random.nextDouble() < oddShare) {
        return new Varied().value(random);
      }
      byte[] value = new byte[valueBytes];
      random.nextBytes(value);
      return value;
    }
  }
}
