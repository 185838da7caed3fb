package io.github.isam4j.overflow;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.support.Cache;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class WrittenKeysTest {
  private static final int KEY_COUNT = 100_000;

  @Test
  void passesEveryAddedKeyAndFewOthersWhileItGrows() {
    try (var keys = new WrittenKeys(new Cache(1 << 24).open())) {
      new SplittableRandom(1).longs(KEY_COUNT).forEach(keys::add);

      assertTrue(new SplittableRandom(1).longs(KEY_COUNT).allMatch(keys::mayHold));
      long passed = new SplittableRandom(2).longs(KEY_COUNT).filter(keys::mayHold).count();
      assertTrue(passed < KEY_COUNT / 40, passed + " absent keys passed");
    }
  }

  @Test
  void passesAllKeysOnceItHasStopped() {
    var keys = new WrittenKeys(new Cache(1 << 24).open());
    keys.add(-1);
    assertFalse(keys.mayHold(1));
    keys.close();
    keys.add(2);

    assertTrue(keys.mayHold(1) && keys.mayHold(2));
  }
}
