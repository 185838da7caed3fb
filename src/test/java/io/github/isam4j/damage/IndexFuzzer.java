package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A Jazzer target that takes its input for edits to a small index, mends the checksums, and uses
 * the result in every way. Nothing may come of that but a {@link CorruptIndexException} or an
 * {@link IncompatibleIndexException}; what verifies must be consistent, and so must any salvage.
 */
public final class IndexFuzzer {
  private static final long MAX_ALLOCATED_BYTES = 48 << 20;
  private static final int MAX_ENTRIES = 100_000;
  private static final int EDIT_BYTES = 6;
  private static final int MAX_SEED_EDITS = 4;
  private static final int EDITED_END_BYTES = 4096;
  private static final Path TARGET = Path.of("salvaged");
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  static final List<Image> IMAGES = images();

  static {
    // Jazzer allocates much as it instruments each class, which must not count against an input.
    for (Image image : IMAGES) {
      salvage(image.mount());
      use(image.mount());
    }
  }

  private IndexFuzzer() {}

  private static List<Image> images() {
    List<Image> images = new ArrayList<>();
    images.add(Specimen.small(1).image());
    images.add(killed());
    images.add(Specimen.withSmallCheckpoint(3).image());
    images.add(Specimen.compressed(4, 80).image());
    images.add(Specimen.ofFormatOne("killed", 1).image());
    List<Life.Moment> moments = Life.moments(1, 1);
    for (Life.Event event : Life.Event.values()) {
      Image image =
          moments.stream()
              .filter(moment -> moment.events().contains(event))
              .findFirst()
              .orElseThrow()
              .specimen()
              .image();
      if (!images.contains(image)) {
        images.add(image);
      }
    }
    return images;
  }

  /** Has clusters of several pages, and commits that only their own checksums vouch for. */
  private static Image killed() {
    IsamOptions shape = IsamOptions.defaults().withClusterSize(25).withFanOut(2);
    Specimen specimen = new Specimen(2, 200, shape).load().write(25);
    Image image = specimen.image();
    specimen.close();
    return image;
  }

  /**
   * Jazzer calls this first, so that building the indexes is not timed as part of an input. The
   * argument is the corpus, which gets inputs for each index. Jazzer lets inputs outgrow the
   * longest there only when it finds nothing new, so without these it would make one edit at a
   * time.
   */
  public static void fuzzerInitialize(String[] arguments) throws IOException {
    var random = new Random(1);
    for (int image = 0; image < IMAGES.size(); image++) {
      for (int edits = 1; edits <= MAX_SEED_EDITS; edits++) {
        byte[] input = new byte[1 + edits * EDIT_BYTES];
        random.nextBytes(input);
        input[0] = (byte) (2 * image + 1);
        Files.write(Path.of(arguments[0], "seed-" + image + "-" + edits), input);
      }
    }
  }

  /** The first byte chooses an index and whether to mend it, and each six that follow an edit. */
  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length > EDIT_BYTES) {
      check(forge(ByteBuffer.wrap(input)));
    }
  }

  static void check(Image image) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    salvage(image.mount());
    use(image.mount());
    long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
    assertTrue(allocated < MAX_ALLOCATED_BYTES, allocated + " bytes allocated");
  }

  private static Image forge(ByteBuffer input) {
    int choice = Byte.toUnsignedInt(input.get());
    // The first two are the quickest.
    Image image = IMAGES.get(choice % 2 == 0 ? choice / 2 % 2 : choice / 2 % IMAGES.size());
    Map<String, Forgery> forgeries = new TreeMap<>();
    while (input.remaining() >= EDIT_BYTES) {
      int number = Byte.toUnsignedInt(input.get());
      // The manifest has the most kinds of number, and is one among many segments.
      String name =
          number >= 192 ? "manifest.isam" : image.names().get(number % image.names().size());
      if (!forgeries.containsKey(name)) {
        forgeries.put(name, new Forgery(image.bytes(name)));
      }
      edit(forgeries.get(name).stream(), input.getChar(), input.get(), input.getShort());
    }
    for (Map.Entry<String, Forgery> forged : forgeries.entrySet()) {
      if (forged.getKey().contains("overflow") && choice < 224) {
        forged.getValue().mendFrames();
      }
      image = image.with(forged.getKey(), forged.getValue().seal());
    }
    return image;
  }

  private static void edit(byte[] stream, int position, byte kind, short operand) {
    int usedBytes = stream.length;
    while (usedBytes > 1 && stream[usedBytes - 1] == 0 && stream[usedBytes - 2] == 0) {
      usedBytes--; // Spends no edit on padding.
    }
    // In the middle of a long stream there is only filler.
    int at = Math.floorMod(position % (2 * EDITED_END_BYTES) - EDITED_END_BYTES, usedBytes);
    int count = Math.min(1 + (operand >> 8 & 7), stream.length - at - 1);
    switch (kind & 7) {
      case 0, 1 -> stream[at] = (byte) operand;
      case 2 -> stream[at] = (byte) (stream[at] + (operand < 0 ? -1 : 1));
      case 3 -> stream[at] = (byte) (stream[at] ^ 1 << (operand & 7));
      case 4 -> Arrays.fill(stream, at, at + count, (byte) operand);
      case 5 -> System.arraycopy(stream, at + count, stream, at, stream.length - at - count);
      default -> {
        // Makes the varint here longer and very large.
        System.arraycopy(stream, at, stream, at + count, stream.length - at - count);
        Arrays.fill(stream, at, at + count, (byte) (operand | 0x80));
      }
    }
  }

  private static void salvage(IsamOptions options) {
    long entryCount;
    try {
      entryCount = IsamIndex.salvage(Image.PATH, TARGET, options).entryCount();
    } catch (CorruptIndexException | IncompatibleIndexException refused) {
      assertTrue(refused.getMessage().matches("(?s).*(manifest|spare).*"), refused::getMessage);
      return;
    }
    try (var index = IsamIndex.open(TARGET, Codec.BYTES, Codec.BYTES, options)) {
      index.verify();
      assertEquals(entryCount, index.size());
    }
  }

  private static void use(IsamOptions options) {
    succeeds(
        () -> {
          try (var index = IsamIndex.open(Image.PATH, Codec.BYTES, Codec.BYTES, options)) {
            if (succeeds(index::verify)) {
              checkConsistent(index);
            }
            read(index);
            succeeds(() -> index.put(key(7), new byte[3]));
            succeeds(() -> index.deleteRange(Range.closed(key(20), key(60))));
            succeeds(() -> index.backup(Path.of("backup")));
            if (succeeds(index::reorganize)) {
              index.verify();
            }
          }
        });
  }

  private static void read(IsamIndex<byte[], byte[]> index) {
    assertNotNull(index.stats());
    for (int number = 0; number < 200; number += 3) {
      byte[] key = key(number);
      succeeds(() -> index.get(key));
      if (number % 5 == 0) {
        succeeds(() -> index.floor(key));
        succeeds(() -> index.higher(key));
      }
    }
    // Nearly all of these are absent, so the later ones ask the filters.
    succeeds(
        () ->
            index.getAll(
                IntStream.range(0, 400)
                    .mapToObj(n -> key(n % 100 * 2 + (n % 9 == 0 ? 0 : 1)))
                    .toList()));
    succeeds(() -> entriesOf(index, Range.all()));
    succeeds(() -> entriesOf(index, Range.<byte[]>all().reversed()));
  }

  private static void checkConsistent(IsamIndex<byte[], byte[]> index) {
    try {
      List<Map.Entry<byte[], byte[]>> forward = entriesOf(index, Range.all());
      List<Map.Entry<byte[], byte[]>> backward = entriesOf(index, Range.<byte[]>all().reversed());
      assertEquals(index.size(), forward.size());
      assertEquals(index.size(), backward.size());
      for (int i = 0; i < forward.size(); i++) {
        byte[] key = forward.get(i).getKey();
        assertTrue(i == 0 || Arrays.compareUnsigned(forward.get(i - 1).getKey(), key) < 0);
        assertArrayEquals(key, backward.get(forward.size() - 1 - i).getKey());
        assertArrayEquals(forward.get(i).getValue(), index.get(key));
      }
    } catch (CorruptIndexException e) {
      throw new AssertionError("verify() has missed this", e);
    }
  }

  private static List<Map.Entry<byte[], byte[]>> entriesOf(
      IsamIndex<byte[], byte[]> index, Range<byte[]> range) {
    try (var entries = index.stream(range)) {
      List<Map.Entry<byte[], byte[]>> found = entries.limit(MAX_ENTRIES).toList();
      assertTrue(found.size() < MAX_ENTRIES, "The scan does not end");
      return found;
    }
  }

  private static byte[] key(int number) {
    return Codec.STRING.encode(Specimen.key(number));
  }

  private static boolean succeeds(Runnable action) {
    try {
      action.run();
      return true;
    } catch (CorruptIndexException | IncompatibleIndexException refused) {
      return false;
    }
  }
}
