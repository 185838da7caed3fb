package io.github.isam4j.compression;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A Jazzer target that takes its input for edits to a dictionary and to a coded value, or for a
 * coded value itself. The decoder must give just what the {@link ReferenceDecoder} gives, or a
 * {@link CorruptIndexException} where that finds the value malformed.
 */
public final class DecoderFuzzer {
  private static final int EDIT_BYTES = 4;
  private static final Texts TEXTS = new Texts(1);
  private static final Coded SOUND = Coded.learnedFrom(TEXTS, 40);
  private static final byte[] DICTIONARY = SOUND.storedDictionary();
  private static final List<byte[]> VALUES =
      IntStream.of(1, 9, 20, 20, 60, 60, 127, 128, 300, 300, 900, 17_000)
          .mapToObj(length -> SOUND.encode(TEXTS.bytes(new Random(length), length)))
          .toList();

  enum Outcome {
    DICTIONARY_REFUSED,
    VALUE_REFUSED,
    DECODED
  }

  private DecoderFuzzer() {}

  /** The first byte chooses a value, and each four that follow an edit. */
  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length > 0) {
      check(ByteBuffer.wrap(input));
    }
  }

  static Outcome check(ByteBuffer input) {
    int choice = (input.get() & 0xFF) % (VALUES.size() + 1);
    if (choice == VALUES.size()) {
      byte[] stored = new byte[input.remaining()];
      input.get(stored);
      return check(DICTIONARY, stored);
    }
    byte[][] parts = {DICTIONARY, VALUES.get(choice)};
    while (input.remaining() >= EDIT_BYTES) {
      byte kind = input.get();
      int part = (kind & 3) == 0 ? 0 : 1;
      parts[part] = edit(parts[part], kind >> 2 & 7, input.getChar(), input.get());
    }
    return check(parts[0], parts[1]);
  }

  private static byte[] edit(byte[] bytes, int kind, int position, byte operand) {
    // Half of the edits go to the start, where the lengths and widths are.
    int at =
        position / 2 % Math.max(1, position % 2 == 0 ? bytes.length : Math.min(12, bytes.length));
    byte[] edited =
        Arrays.copyOf(bytes, kind == 0 || bytes.length == 0 ? bytes.length + 1 : bytes.length);
    switch (kind) {
      case 0 -> {
        System.arraycopy(bytes, at, edited, at + 1, bytes.length - at);
        edited[at] = operand;
      }
      case 1 -> edited = Arrays.copyOf(bytes, at);
      case 2, 3 -> edited[at] = operand;
      default -> edited[at] ^= (byte) (1 << (operand & 7));
    }
    return edited;
  }

  private static Outcome check(byte[] dictionary, byte[] stored) {
    Coded coded;
    try {
      coded = Coded.read(dictionary);
    } catch (CorruptIndexException refused) {
      return Outcome.DICTIONARY_REFUSED;
    }
    byte[] decoded = decodeOrNull(coded, stored);
    assertArrayEquals(new ReferenceDecoder(dictionary).decode(stored), decoded);
    // A step may code other values with any dictionary that can be read.
    assertArrayEquals(stored, coded.open(coded.encode(stored)).copyValue());
    return decoded == null ? Outcome.VALUE_REFUSED : Outcome.DECODED;
  }

  private static byte[] decodeOrNull(Coded coded, byte[] stored) {
    try {
      Entry value = coded.open(stored);
      assertTrue(value.valueLength() <= 30 * stored.length, "a false length would be allocated");
      return value.copyValue();
    } catch (CorruptIndexException refused) {
      return null;
    }
  }
}
