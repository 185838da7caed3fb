package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The edges of what an index takes, and what it says beyond them. */
class LimitsTest {
  private static final byte[] EMPTY = {};

  @TempDir Path directory;

  @Test
  void emptyAndLongestKeysAndValuesAreStored() {
    byte[] longestKey = filled(2048);
    byte[] longestValue = filled(64 << 20);
    try (var index = open(IsamOptions.defaults().withAutoReorganize(false))) {
      index.put(EMPTY, EMPTY);
      index.put(longestKey, longestValue);
      assertArrayEquals(longestValue, index.get(longestKey));
      index.reorganize();
    }
    try (var index = open(IsamOptions.defaults())) {
      assertArrayEquals(EMPTY, index.get(EMPTY));
      assertArrayEquals(EMPTY, index.first().getKey());
      assertArrayEquals(longestValue, index.get(longestKey));
    }
  }

  @Test
  void overlongKeysAndValuesAreRefusedAtOnceWithTheLimit() {
    byte[] key = filled(2049);
    byte[] value = new byte[(64 << 20) + 1];
    try (var index = open(IsamOptions.defaults())) {
      assertRefused("2048", () -> index.put(key, EMPTY));
      assertRefused("64 MiB", () -> index.insert(EMPTY, value));
      try (var transaction = index.begin()) {
        assertRefused("2048", () -> transaction.put(key, EMPTY));
        assertRefused("64 MiB", () -> transaction.put(EMPTY, value));
        transaction.commit();
      }
      try (var loader = index.loader()) {
        assertRefused("2048", () -> loader.add(key, EMPTY));
        assertRefused("64 MiB", () -> loader.add(EMPTY, value));
        loader.commit();
      }
      assertEquals(0, index.size());
      assertNull(index.get(key));
      assertFalse(index.delete(key));
    }
  }

  @Test
  void aKeyThatNoPageSizeAllowsIsAbsentToADelete() {
    byte[] key = filled(32_769);
    try (var index = open(IsamOptions.defaults())) {
      assertFalse(index.delete(key));
      try (var transaction = index.begin()) {
        assertFalse(transaction.delete(key));
        transaction.commit();
      }
      try (var loader = index.loader()) {
        loader.add(EMPTY, EMPTY);
        loader.delete(key);
        loader.commit();
      }
      assertEquals(1, index.size());
    }
    var reader = open(IsamOptions.defaults().withReadOnly(true));
    try (reader) {
      assertThrows(UnsupportedOperationException.class, () -> reader.delete(key));
    }
    assertThrows(IllegalStateException.class, () -> reader.delete(key));
  }

  @Test
  void aTransactionPastItsLimitIsRefusedAndGoesOn() {
    byte[] value = new byte[60 << 20];
    try (var index = open(IsamOptions.defaults());
        var transaction = index.begin()) {
      for (int i = 0; i < 4; i++) {
        transaction.put(filled(i), value);
      }
      assertRefused("256 MiB", () -> transaction.put(filled(4), value));
      transaction.put(filled(3), value);
      assertFalse(transaction.update(filled(4), EMPTY));
    }
  }

  @Test
  void keysFromATimeOfLargerPagesStay() {
    try (var index = open(IsamOptions.defaults().withPageSize(65_536))) {
      for (int length = 32_760; length <= 32_768; length++) {
        index.put(filled(length), filled(length));
      }
    }
    try (var index = open(IsamOptions.defaults().withPageSize(512))) {
      index.reorganize();
      index.verify();
      assertArrayEquals(filled(32_768), index.get(filled(32_768)));
      assertTrue(index.delete(filled(32_768)));
      assertEquals(8, index.stream(Range.<byte[]>all().reversed()).count());
    }
  }

  @Test
  void arraysBelongToTheCaller() {
    byte[] key = {1};
    byte[] value = {1};
    try (var index = open(IsamOptions.defaults())) {
      try (var loader = index.loader()) {
        loader.add(key, value);
        key[0] = value[0] = 2;
        loader.commit();
      }
      try (var transaction = index.begin()) {
        transaction.put(key, value);
        transaction.get(key)[0] = 9;
        key[0] = value[0] = 3;
        transaction.commit();
      }
      try (var cursor = index.scan(Range.atMost(key))) {
        key[0] = 0;
        for (byte expected = 1; expected <= 2; expected++) {
          assertTrue(cursor.next());
          cursor.key()[0] = cursor.value()[0] = 9;
          assertArrayEquals(new byte[] {expected}, cursor.key());
          assertArrayEquals(new byte[] {expected}, cursor.value());
        }
      }
    }
  }

  @Test
  void aTargetThatIsTooSmallIsLeftAlone() {
    byte[] target = new byte[9];
    try (var index = open(IsamOptions.defaults())) {
      index.put(filled(10), filled(12));
      assertEquals(12, index.getInto(filled(10), target));
      assertEquals(-1, index.getInto(EMPTY, target));
      try (var cursor = index.scan(Range.all())) {
        assertThrows(IllegalStateException.class, () -> cursor.keyInto(target));
        assertTrue(cursor.next());
        assertEquals(10, cursor.keyInto(target));
        assertEquals(12, cursor.valueInto(target));
      }
      assertArrayEquals(new byte[9], target);
    }
  }

  @Test
  void aThreadIsToldRatherThanLeftWaitingForItsOwnTransaction() {
    try (var index = open(IsamOptions.defaults())) {
      try (var transaction = index.begin()) {
        transaction.put(EMPTY, EMPTY);
        assertThrows(IllegalStateException.class, () -> index.put(EMPTY, EMPTY));
        assertThrows(IllegalStateException.class, index::begin);
        index.reorganize();
        transaction.commit();
        assertThrows(IllegalStateException.class, transaction::commit);
      }
      assertTrue(index.delete(EMPTY));
    }
  }

  @Test
  void nullsAreRefused() {
    try (var index = open(IsamOptions.defaults())) {
      assertThrows(NullPointerException.class, () -> index.put(null, EMPTY));
      assertThrows(NullPointerException.class, () -> index.put(EMPTY, null));
      assertThrows(NullPointerException.class, () -> index.get(null));
      assertThrows(NullPointerException.class, () -> index.floor(null));
      assertThrows(NullPointerException.class, () -> index.getAll(Arrays.asList(EMPTY, null)));
    }
  }

  @Test
  void optionsOutOfRangeAreRefused() {
    IsamOptions options = IsamOptions.defaults();
    assertRefused("2 to 10", () -> options.withLevels(11));
    assertRefused("at least 2", () -> options.withFanOut(1));
    assertRefused("at least 1", () -> options.withClusterSize(0));
    assertRefused("power of two", () -> options.withPageSize(1000));
    assertRefused("above 0", () -> options.withReorganizeThresholds(Double.NaN, 1, 1));
  }

  private IsamIndex<byte[], byte[]> open(IsamOptions options) {
    return IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, options);
  }

  private static byte[] filled(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private static void assertRefused(String limit, Runnable call) {
    String message = assertThrows(IllegalArgumentException.class, call::run).getMessage();
    assertTrue(message.contains(limit), message);
  }
}
