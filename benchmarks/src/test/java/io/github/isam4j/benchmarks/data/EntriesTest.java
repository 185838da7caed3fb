package io.github.isam4j.benchmarks.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EntriesTest {
  private static final byte[] EDGE_BYTES = {0, 0, 0, 0x7F, (byte) 0x80, (byte) 0xFF};

  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void sortingAgreesWithAPlainSortOnKeysThatTieRepeatAndEndInZeros() {
    List<byte[]> keys = Stream.generate(this::key).limit(50_000).toList();
    Entries entries = Entries.withRandomValues(keys, 8, random);
    List<Integer> order =
        IntStream.range(0, keys.size())
            .boxed()
            .sorted(Comparator.comparing(keys::get, Arrays::compareUnsigned))
            .toList();
    Entries sorted = entries.sorted();
    assertEquals(keys.size(), sorted.count());
    for (int i = 0; i < keys.size(); i++) {
      assertArrayEquals(entries.key(order.get(i)), sorted.key(i));
      assertArrayEquals(entries.value(order.get(i)), sorted.value(i));
    }
  }

  private byte[] key() {
    byte[] key = new byte[random.nextInt(18)];
    for (int i = 0; i < key.length; i++) {
      key[i] = EDGE_BYTES[random.nextInt(EDGE_BYTES.length)];
    }
    return key;
  }
}
