package io.github.isam4j;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;

/** One step of {@link IsamIndexModelTest}: it does the same to an index and to its model. */
record Operation(String description, Consumer<ModelledIndex> action) {
  @Override
  public String toString() {
    return description;
  }

  static Arbitrary<Operation> any(Population population, Arbitrary<Setup> setups) {
    Arbitrary<byte[]> keys = drawn(population::key);
    Arbitrary<byte[]> probes = drawn(population::probe);
    Arbitrary<Bounds> bounds = bounds(probes);
    Arbitrary<Bulk> bulk = bulk(population);
    Arbitrary<Integer> counts = Arbitraries.of(1, 2, 7, 60, 400);
    var entry = Combinators.combine(keys, drawn(population::value));
    var stretch = Combinators.combine(probes, counts);
    return Arbitraries.frequencyOf(
        Tuple.of(8, entry.as((k, v) -> of("put", i -> i.put(k, v), k, v))),
        Tuple.of(2, entry.as((k, v) -> of("insert", i -> i.insert(k, v), k, v))),
        Tuple.of(2, entry.as((k, v) -> of("update", i -> i.update(k, v), k, v))),
        Tuple.of(4, probes.map(k -> of("delete", i -> i.delete(k), k))),
        Tuple.of(8, probes.map(k -> of("look around", i -> i.lookAround(k), k))),
        Tuple.of(3, bounds.map(b -> of("scan", i -> i.scan(b), b))),
        Tuple.of(1, bounds.map(b -> of("deleteRange", i -> i.deleteRange(b), b))),
        Tuple.of(2, stretch.as((k, n) -> of("delete stretch", i -> i.deleteStretch(k, n), k, n))),
        Tuple.of(4, bulk.map(b -> of("transaction", i -> i.transact(b), b))),
        Tuple.of(2, bulk.map(b -> of("load", i -> i.load(b), b))),
        Tuple.of(1, Arbitraries.integers().between(1, 60).map(n -> of("poll", i -> i.poll(n), n))),
        Tuple.of(2, Arbitraries.just(of("snapshot", ModelledIndex::takeSnapshot))),
        Tuple.of(1, bounds.map(b -> of("open cursors", i -> i.openCursors(b), b))),
        Tuple.of(2, counts.map(n -> of("move cursors", i -> i.moveCursors(n), n))),
        Tuple.of(2, probes.map(k -> of("seek cursors", i -> i.seekCursors(k), k))),
        Tuple.of(1, Arbitraries.just(of("sync", ModelledIndex::sync))),
        Tuple.of(2, Arbitraries.just(of("reorganize", ModelledIndex::reorganize))),
        Tuple.of(2, setups.map(s -> of("reopen", i -> i.reopen(s.options()), s))),
        Tuple.of(1, Arbitraries.just(of("open a reader", ModelledIndex::openReader))),
        Tuple.of(1, Arbitraries.just(of("back up", ModelledIndex::backUp))),
        Tuple.of(1, Arbitraries.just(of("check all", ModelledIndex::checkAll))));
  }

  static Arbitrary<Operation> firstLoad(Population population) {
    return Combinators.combine(Arbitraries.longs(), Arbitraries.of(0, 600, 2000, 2000))
        .as((seed, count) -> new Bulk(population, Bulk.Spread.EVERYWHERE, seed, count, true))
        .map(bulk -> of("load", index -> index.load(bulk), bulk));
  }

  private static Operation of(String name, Consumer<ModelledIndex> action, Object... arguments) {
    return new Operation(name + Arrays.deepToString(arguments), action);
  }

  /** A range, with a null key for an open end. A prefix takes only the low key. */
  @SuppressWarnings("ArrayRecordComponent")
  record Bounds(byte[] low, boolean withLow, byte[] high, boolean withHigh, boolean prefix) {
    Range<byte[]> range() {
      if (low == null) {
        return high == null ? Range.all() : withHigh ? Range.atMost(high) : Range.lessThan(high);
      } else if (prefix) {
        return Range.prefix(low);
      } else if (high == null) {
        return withLow ? Range.atLeast(low) : Range.greaterThan(low);
      }
      return Range.of(low, withLow, high, withHigh);
    }

    boolean contains(byte[] key) {
      if (prefix && low != null) {
        return key.length >= low.length && Arrays.equals(key, 0, low.length, low, 0, low.length);
      }
      return (low == null || Arrays.compareUnsigned(key, low) > (withLow ? -1 : 0))
          && (high == null || Arrays.compareUnsigned(key, high) < (withHigh ? 1 : 0));
    }

    @Override
    public String toString() {
      return Arrays.deepToString(new Object[] {low, withLow, high, withHigh, prefix});
    }
  }

  /** Small seeds recur, so a program often comes back to a key. */
  private static Arbitrary<byte[]> drawn(Function<Random, byte[]> draw) {
    // Randoms of neighbouring seeds start alike.
    return Arbitraries.longs().map(seed -> draw.apply(new Random(seed * 0x9E3779B97F4A7C15L)));
  }

  private static Arbitrary<Bulk> bulk(Population population) {
    return Combinators.combine(
            Arbitraries.of(Bulk.Spread.class),
            Arbitraries.longs(),
            Arbitraries.of(0, 1, 7, 60, 500, 1500),
            Arbitraries.of(true, true, true, false))
        .as((spread, seed, count, commits) -> new Bulk(population, spread, seed, count, commits));
  }

  private static Arbitrary<Bounds> bounds(Arbitrary<byte[]> keys) {
    Arbitrary<byte[]> end = keys.injectNull(0.2);
    Arbitrary<Boolean> flag = Arbitraries.of(true, false);
    return Combinators.combine(end, flag, end, flag, Arbitraries.of(false, false, true))
        .as(Bounds::new)
        .filter(b -> b.low == null || b.high == null || Arrays.compareUnsigned(b.low, b.high) <= 0);
  }
}
