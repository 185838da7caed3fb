package io.github.isam4j.benchmarks.data;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable list of entries in flat arrays. Going through it in order reads memory in order and
 * gives the garbage collector nothing to trace, so it adds next to nothing to a measurement.
 */
public final class Entries {
  /** Key {@code i} runs from {@code keyStarts[i]} to {@code keyStarts[i + 1]}. */
  private final int[] keyStarts;

  private final byte[] keys;
  private final byte[] values;
  private final int valueBytes;

  private Entries(int[] keyStarts, byte[] keys, byte[] values, int valueBytes) {
    this.keyStarts = keyStarts;
    this.keys = keys;
    this.values = values;
    this.valueBytes = valueBytes;
  }

  static Entries withRandomValues(List<byte[]> keyList, int valueBytes, RandomGenerator random) {
    int[] starts = new int[keyList.size() + 1];
    ByteBuffer keys = ByteBuffer.allocate(keyList.stream().mapToInt(key -> key.length).sum());
    for (int i = 0; i < keyList.size(); i++) {
      starts[i + 1] = keys.put(keyList.get(i)).position();
    }
    byte[] values = new byte[Math.multiplyExact(keyList.size(), valueBytes)];
    random.nextBytes(values);
    return new Entries(starts, keys.array(), values, valueBytes);
  }

  public int count() {
    return keyStarts.length - 1;
  }

  /** The bytes of the keys and values of the first {@code count} entries. */
  public long rawBytes(int count) {
    return keyStarts[count] + (long) count * valueBytes;
  }

  /** A new copy of a key, as a program would make one for each call to a store. */
  public byte[] key(int index) {
    return Arrays.copyOfRange(keys, keyStarts[index], keyStarts[index + 1]);
  }

  /** A new copy of a value. */
  public byte[] value(int index) {
    return Arrays.copyOfRange(values, index * valueBytes, (index + 1) * valueBytes);
  }

  public boolean hasKey(int index, byte[] key) {
    return Arrays.equals(keys, keyStarts[index], keyStarts[index + 1], key, 0, key.length);
  }

  public boolean hasValue(int index, byte @Nullable [] value) {
    int start = index * valueBytes;
    return value != null
        && Arrays.equals(values, start, start + valueBytes, value, 0, value.length);
  }

  /** The same entries, but that each byte of a value has become one of sixteen letters. */
  public Entries withValuesOfLetters() {
    byte[] letters = new byte[values.length];
    for (int i = 0; i < letters.length; i++) {
      letters[i] = (byte) ('a' + (values[i] & 15));
    }
    return new Entries(keyStarts, keys, letters, valueBytes);
  }

  /** The entries from {@code from}, inclusive, to {@code to}, exclusive. */
  public Entries slice(int from, int to) {
    return select(to - from, i -> from + i);
  }

  /** A list of {@code count} entries whose entry {@code i} is this list's {@code source(i)}. */
  public Entries select(int count, IntUnaryOperator source) {
    int[] starts = new int[count + 1];
    for (int i = 0; i < count; i++) {
      starts[i + 1] = starts[i] + keyBytes(source.applyAsInt(i));
    }
    Entries selected =
        new Entries(starts, new byte[starts[count]], new byte[count * valueBytes], valueBytes);
    IntStream.range(0, count).parallel().forEach(i -> copy(source.applyAsInt(i), selected, i));
    return selected;
  }

  private void copy(int index, Entries target, int place) {
    System.arraycopy(keys, keyStarts[index], target.keys, target.keyStarts[place], keyBytes(index));
    System.arraycopy(values, index * valueBytes, target.values, place * valueBytes, valueBytes);
  }

  Entries shuffled(RandomGenerator random) {
    int[] order = new int[count()];
    for (int i = 0; i < order.length; i++) {
      int other = random.nextInt(i + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return select(order.length, i -> order[i]);
  }

  /** The entries in key order. */
  public Entries sorted() {
    int[] order = KeyOrder.of(keys, keyStarts);
    return select(order.length, i -> order[i]);
  }

  private int keyBytes(int index) {
    return keyStarts[index + 1] - keyStarts[index];
  }

  void writeTo(DataOutputStream out) throws IOException {
    ByteBuffer starts = ByteBuffer.allocate(keyStarts.length * Integer.BYTES);
    starts.asIntBuffer().put(keyStarts);
    out.writeInt(count());
    out.writeInt(valueBytes);
    out.write(starts.array());
    out.write(keys);
    out.write(values);
  }

  static Entries readFrom(DataInputStream in) throws IOException {
    int count = in.readInt();
    int valueBytes = in.readInt();
    int[] starts = new int[count + 1];
    ByteBuffer.wrap(read(in, starts.length * Integer.BYTES)).asIntBuffer().get(starts);
    return new Entries(starts, read(in, starts[count]), read(in, count * valueBytes), valueBytes);
  }

  private static byte[] read(DataInputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    // In pieces, because the JDK reads through a native buffer as large as the request.
    for (int at = 0; at < length; at += 1 << 20) {
      in.readFully(bytes, at, Math.min(1 << 20, length - at));
    }
    return bytes;
  }
}
