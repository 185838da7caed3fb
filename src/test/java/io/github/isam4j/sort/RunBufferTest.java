package io.github.isam4j.sort;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.error.CorruptIndexException;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RunBufferTest {
  private static final int COUNT = 150_000;

  @SuppressWarnings("ImmutableEnumChecker")
  enum Input {
    RANDOM((i, random) -> number(random.nextInt())),
    ASCENDING((i, random) -> number(i)),
    DESCENDING((i, random) -> number(COUNT - i)),
    ASCENDING_BUT_ONE((i, random) -> number(i == COUNT / 2 ? 5 : i)),
    ASCENDING_THEN_RANDOM((i, random) -> number(i < 10_000 ? i : random.nextInt(COUNT))),
    EACH_TWICE((i, random) -> number(i / 2)),
    FEW_KEYS((i, random) -> number(random.nextInt(3))),
    /** Late keys lack the prefix that the sample had, or are only a part of it. */
    LOST_PREFIX(
        (i, random) ->
            text(
                i < COUNT / 2 || random.nextBoolean()
                    ? "middle/" + random.nextInt(COUNT)
                    : List.of("", "a", "mid", "middle/", "mie", "z").get(i % 6)
                        + "\0".repeat(i % 11))),
    /** Many splitters agree in their first eight bytes. */
    LONG_TIES((i, random) -> text(random.nextInt(4) + "/a/long/way/down/" + random.nextInt(COUNT)));

    final BiFunction<Integer, Random, byte[]> key;

    Input(BiFunction<Integer, Random, byte[]> key) {
      this.key = key;
    }
  }

  private final TreeMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
  private final Random random = new Random(7);
  private RunBuffer buffer = new RunBuffer(1 << 28);

  @ParameterizedTest
  @EnumSource
  void anyInputComesOutInOrderWhoeverSortsIt(Input input) {
    add(input, COUNT);
    assertYieldsModel(buffer.sorted(sort -> {}));
    assertYieldsModel(buffer.sorted(Runnable::run));
    assertYieldsModel(buffer.sorted(ForkJoinPool.commonPool()));
  }

  @Test
  void aHelperIsOfferedSortsAndMayRunThemLate() {
    add(Input.RANDOM, COUNT);
    List<Runnable> offered = new ArrayList<>();
    assertYieldsModel(buffer.sorted(offered::add));
    assertTrue(offered.size() > 100, "offered " + offered.size());

    buffer.sorted(offered::add).next();
    add(Input.RANDOM, COUNT);
    offered.forEach(Runnable::run);
    assertYieldsModel(buffer.sorted(Runnable::run));
  }

  @Test
  void aHelperMayRefuseOrLackAThread() {
    add(Input.RANDOM, COUNT);
    assertYieldsModel(
        buffer.sorted(
            sort -> {
              throw new RejectedExecutionException();
            }));
    assertYieldsModel(
        buffer.sorted(
            sort -> {
              throw new OutOfMemoryError("unable to create native thread");
            }));
  }

  @Test
  void aHelperIsOfferedNoSortThatOutgrowsItsShareOfTheBudget() {
    countThatFits(Input.RANDOM);
    EntrySource sorted = buffer.sorted(sort -> fail("offered a sort"));
    assertTrue(Stream.generate(sorted::next).takeWhile(Objects::nonNull).count() > 30_000);
  }

  @Test
  void aHelpersQueueKeepsNoEntriesOfAReaderThatGaveUp() {
    List<Runnable> queue = new ArrayList<>();
    long before = liveHeapBytes();
    for (int round = 0; round < 8; round++) {
      buffer = new RunBuffer(1 << 28);
      for (int i = 0; i < COUNT; i++) {
        buffer.tryAdd(Entry.of(number(random.nextInt()), new byte[400]));
      }
      buffer.sorted(queue::add).next();
    }
    buffer = new RunBuffer(1 << 28);
    long keptBytes = liveHeapBytes() - before;
    assertTrue(queue.size() > 20, "offered " + queue.size());
    assertTrue(keptBytes < 3 << 20, "kept " + keptBytes);
  }

  @Test
  void aBucketThatHasBeenReadIsDroppedBeforeTheNextIsSorted() {
    add(Input.RANDOM, COUNT);
    // Whatever holds a bucket's sorted copy holds the entry in which it is read, too.
    var lastRead = new AtomicReference<WeakReference<Entry>>();
    List<Boolean> dropped = new ArrayList<>();
    EntrySource sorted =
        buffer.sorted(
            sort -> {
              if (lastRead.get() != null) {
                System.gc();
                dropped.add(lastRead.get().refersTo(null));
              }
            });
    for (int i = 0; i < model.size() && dropped.isEmpty(); i++) {
      lastRead.set(new WeakReference<>(sorted.next()));
    }
    assertTrue(dropped.get(0));
  }

  @Test
  void noBucketGetsMoreKeysThanItsSortCanNumber() {
    int count = 0;
    while (count <= 2 * KeySort.MAX_KEYS && buffer.tryAdd(Entry.of(number(1), number(count)))) {
      count++;
    }
    assertTrue(count >= KeySort.MAX_KEYS && count < 2 * KeySort.MAX_KEYS, "took " + count);
    model.put(number(1), number(count - 1));
    assertYieldsModel(buffer.sorted(sort -> {}));
  }

  @Test
  void entriesStayInTheBudgetOnceTheyAreDealt() {
    buffer = new RunBuffer(1 << 22);
    long bytes = 0;
    while (buffer.tryAdd(Entry.of(number(random.nextInt()), new byte[50]))) {
      bytes += 50;
      assertTrue(bytes < buffer.usedBytes() - (1 << 22) / 16);
    }
    assertTrue(bytes > 1 << 21);
  }

  /** Dealing would show as a fall in what the sort is to take. */
  @Test
  void entriesAreNotDealtWithoutRoomForTheCopies() {
    buffer = new RunBuffer(1 << 20);
    for (int key = 1; buffer.usedBytes() < 350_000; key++) {
      assertTrue(buffer.tryAdd(Entry.of(number(key), new byte[50])));
    }
    assertTrue(buffer.tryAdd(Entry.of(number(0), null)));
    long usedBytes = buffer.usedBytes();
    assertTrue(buffer.tryAdd(Entry.of(number(0), null)));
    assertTrue(buffer.usedBytes() >= usedBytes);
  }

  @Test
  void ascendingInputTakesNoMemoryForASort() {
    assertTrue(countThatFits(Input.ASCENDING) > 40_000);
    assertTrue(countThatFits(Input.DESCENDING) < 20_000);
  }

  @Test
  void randomInputTakesMemoryForTheSortOfOneBucketOnly() {
    assertTrue(countThatFits(Input.RANDOM) > 30_000);
  }

  @Test
  void anEntryThatCannotBeReadIsNotAdded() {
    add(Input.ASCENDING, 10);
    Entry unreadable = Entry.of(number(20), null);
    unreadable.setValue(new DamagedStream(), 0, 5000);
    assertThrows(CorruptIndexException.class, () -> buffer.tryAdd(unreadable));
    add(Input.ASCENDING, 3);
    assertYieldsModel(buffer.sorted(sort -> {}));
  }

  private static long liveHeapBytes() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private int countThatFits(Input input) {
    buffer = new RunBuffer(1 << 20);
    int count = 0;
    while (buffer.tryAdd(Entry.of(input.key.apply(count, random), number(count)))) {
      count++;
    }
    assertFalse(buffer.usedBytes() > 1 << 20);
    return count;
  }

  private void add(Input input, int count) {
    for (int i = 0; i < count; i++) {
      byte[] key = input.key.apply(i, random);
      byte[] value = random.nextInt(10) == 0 ? null : number(random.nextInt());
      assertTrue(buffer.tryAdd(Entry.of(key, value)));
      model.put(key, value);
    }
  }

  private void assertYieldsModel(EntrySource sorted) {
    ExternalSorterTest.assertYields(model, sorted);
  }

  private static byte[] number(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  private static byte[] text(String text) {
    return text.getBytes(UTF_8);
  }

  private static final class DamagedStream implements ByteStream {
    @Override
    public long length() {
      return Long.MAX_VALUE;
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      throw corrupt(position, "damaged");
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return new CorruptIndexException("stream", position, problem);
    }
  }
}
