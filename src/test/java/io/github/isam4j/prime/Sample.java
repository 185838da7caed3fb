package io.github.isam4j.prime;

import io.github.isam4j.storage.FileSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;

/** A shape and entries from a seed: runs of one width, which become rows, among ragged ones. */
final class Sample {
  /** The ends of the order, and the bytes that mean something at a cluster's or group's start. */
  private static final byte[] AWKWARD = {0, 0, 1, 0x7F, -128, (byte) 0xF0, (byte) 0xF2, -1, -1};

  final NavigableMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
  final Shape shape;
  private final Random random;

  Sample(int seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    int pageBytes = 512 << (seed % 3 == 0 ? seed / 3 % 8 : random.nextInt(2));
    int clusterSize = seed % 7 == 0 ? 1 << random.nextInt(11) : Shape.UNSET;
    int fanOut = random.nextBoolean() ? Shape.UNSET : random.nextInt(2, 9);
    shape = new Shape(random.nextInt(2, 5), fanOut, clusterSize, pageBytes);
    for (int runs = random.nextInt(pageBytes > 4096 ? 4 : 7); runs > 0; runs--) {
      byte[] prefix = awkward(random.nextInt(random.nextInt(4) == 0 ? 40 : 4));
      int runBytes = random.nextInt(3 * pageBytes);
      switch (random.nextInt(6)) {
        case 0, 1, 2 -> addOfOneWidth(prefix, runBytes);
        case 3 -> addTies(prefix, runBytes);
        default -> addRagged(prefix, runBytes);
      }
    }
    if (random.nextInt(3) == 0) {
      model.put(new byte[0], awkward(random.nextInt(2)));
    }
  }

  Stored write() {
    return Stored.write(model, shape, FileSystem.memory());
  }

  private void addOfOneWidth(byte[] prefix, int runBytes) {
    int suffixBytes = random.nextInt(1, 14);
    int widest = Rows.MAX_ENTRY_BYTES - prefix.length - suffixBytes;
    int valueBytes =
        switch (random.nextInt(6)) {
          case 0 -> 0;
          case 1 -> widest + random.nextInt(2);
          default -> random.nextInt(40);
        };
    boolean even = random.nextBoolean();
    for (int i = 0; i < runBytes / (suffixBytes + valueBytes + 1); i++) {
      byte[] suffix = awkward(suffixBytes);
      if (even) {
        random.nextBytes(suffix);
      }
      model.put(join(prefix, suffix), awkward(valueBytes));
    }
  }

  /** Keys that part only after more bytes than a head or a signpost has. */
  private void addTies(byte[] prefix, int runBytes) {
    for (int done = 0; done < runBytes; ) {
      byte[] stem = join(prefix, awkward(random.nextInt(9, 20)));
      for (int i = random.nextInt(150); i >= 0; i--, done += 6) {
        model.put(join(stem, awkward(random.nextInt(5))), awkward(random.nextInt(3)));
      }
    }
  }

  private void addRagged(byte[] prefix, int runBytes) {
    int maxKeyBytes = shape.pageBytes() / 2;
    byte[] key = prefix;
    for (int done = 0; done < runBytes; ) {
      byte[] stem = random.nextInt(3) == 0 ? key : prefix;
      key = join(stem, awkward(random.nextInt(150) == 0 ? maxKeyBytes : random.nextInt(18)));
      key = Arrays.copyOf(key, Math.min(key.length, maxKeyBytes));
      int valueBytes =
          switch (random.nextInt(60)) {
            case 0 -> random.nextInt(2 * shape.pageBytes());
            case 1, 2, 3 -> random.nextInt(245, 260);
            default -> random.nextInt(12);
          };
      model.put(key, awkward(valueBytes));
      done += 10 + Math.min(valueBytes, 100);
    }
  }

  /** So many of the keys, each with its near misses, in no order. */
  List<byte[]> probes(int keyCount) {
    List<byte[]> keys = new ArrayList<>(model.keySet());
    Collections.shuffle(keys, random);
    List<byte[]> probes = new ArrayList<>(List.of(new byte[0], new byte[] {-1, -1, -1, -1}));
    for (byte[] key : keys.subList(0, Math.min(keyCount, keys.size()))) {
      probes.add(key);
      probes.add(join(key, new byte[1]));
      if (key.length > 0) {
        byte[] changed = key.clone();
        int at = random.nextBoolean() ? key.length - 1 : random.nextInt(key.length);
        changed[at] = (byte) (changed[at] + (random.nextBoolean() ? 1 : -1));
        probes.add(changed);
        probes.add(Arrays.copyOf(key, at));
      }
    }
    return probes;
  }

  private byte[] awkward(int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = AWKWARD[random.nextInt(AWKWARD.length)];
    }
    return bytes;
  }

  private static byte[] join(byte[] first, byte[] second) {
    byte[] joined = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, joined, first.length, second.length);
    return joined;
  }
}
