package io.github.isam4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** Random options for {@link IsamIndexModelTest}, from the defaults down to the least allowed. */
final class Setup {
  private enum Reorganizing {
    ON_REQUEST,
    OFTEN_IN_THE_BACKGROUND,
    OFTEN_IN_THE_WRITER,
    AFTER_EACH_COMMIT
  }

  private final Random random;
  private final List<String> choices = new ArrayList<>();
  private IsamOptions options = IsamOptions.defaults();

  /** Each level doubles the number of files, so the caller says how many it can afford. */
  static Arbitrary<Setup> any(int maxLevels) {
    return Arbitraries.randomValue(random -> new Setup(random.nextLong(), maxLevels));
  }

  private Setup(long seed, int maxLevels) {
    random = new Random(seed);
    // Otherwise a reopened index mixes the shape that it remembers with this one.
    choose("forget the shape", 0.7, (given, yes) -> given.withAutomaticShape(), true);
    choose("page size", 0.8, IsamOptions::withPageSize, 512, 512, 512, 1024, 2048, 8192, 65_536);
    choose("levels", 0.5, IsamOptions::withLevels, 2, 2, 3, 3, 4, maxLevels);
    choose("fan-out", 0.5, IsamOptions::withFanOut, 2, 3, 100, Integer.MAX_VALUE);
    // With a cluster size there are no rows.
    choose("cluster size", 0.3, IsamOptions::withClusterSize, 1, 3, 700, Integer.MAX_VALUE);
    choose("pool bytes", 0.5, IsamOptions::withPageBufferBytes, 1L, 1L, 20_000L, 1L << 20);
    choose("sort bytes", 0.8, IsamOptions::withSortMemoryBytes, 1L, 1L, 100_000L);
    choose("segment unit", 0.8, IsamOptions::withSegmentUnitBytes, 64L, 256L, 256L, 2048L);
    choose("cache bytes", 0.4, IsamOptions::withCacheBytes, 1L, 5000L, 100_000L);
    choose("durability", 0.5, IsamOptions::withDurability, Durability.values());
    choose("reorganizing", 0.9, Setup::withReorganizing, Reorganizing.values());
    choose("compression", 0.3, IsamOptions::withCompression, true, true, false);
  }

  /** Sets an option to one of the values with a probability, and otherwise leaves its default. */
  @SafeVarargs
  private <T> void choose(
      String name, double probability, BiFunction<IsamOptions, T, IsamOptions> set, T... values) {
    if (random.nextDouble() < probability) {
      T value = values[random.nextInt(values.length)];
      options = set.apply(options, value);
      choices.add(name + ": " + value);
    }
  }

  private static IsamOptions withReorganizing(IsamOptions options, Reorganizing when) {
    IsamOptions often = options.withReorganizeThresholds(0.25, 0.5, 4096);
    return switch (when) {
      case ON_REQUEST -> options.withAutoReorganize(false);
      case OFTEN_IN_THE_BACKGROUND -> often;
      case OFTEN_IN_THE_WRITER -> often.withReorganizeExecutor(Runnable::run);
      case AFTER_EACH_COMMIT -> options.withReorganizeThresholds(1e-9, 1e-9, 1);
    };
  }

  IsamOptions options() {
    return options;
  }

  @Override
  public String toString() {
    return choices.toString();
  }
}
