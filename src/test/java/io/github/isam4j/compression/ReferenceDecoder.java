package io.github.isam4j.compression;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Decodes bit by bit, as docs/format.md describes it. It shares no code with the real decoder. */
final class ReferenceDecoder {
  private final int[] widths = new int[16];
  private final List<byte[]> tokens = new ArrayList<>();

  /** The dictionary must be sound. */
  ReferenceDecoder(byte[] storedDictionary) {
    ByteBuffer in = ByteBuffer.wrap(storedDictionary);
    long all = in.getLong();
    Arrays.setAll(widths, codeClass -> (int) (all >>> (4 * codeClass)) & 15);
    byte[] token = {};
    for (long left = varint(in); left > 0; left--) {
      int lengths = in.get() & 0xFF;
      token = Arrays.copyOf(token, lengths / 16 + lengths % 16);
      in.get(token, lengths / 16, lengths % 16);
      tokens.add(token);
    }
  }

  /** Returns null if the bytes are no coded value. */
  byte[] decode(byte[] stored) {
    if (stored.length == 0) {
      return stored;
    }
    try {
      ByteBuffer in = ByteBuffer.wrap(stored);
      long length = varint(in);
      var value = new ByteArrayOutputStream();
      boolean sound = length > 0 && in.position() <= 4;
      while (sound && value.size() < length) {
        int wanted = (int) Math.min(16_384, length - value.size());
        byte[] piece = new byte[value.size() + wanted < length ? in.getChar() : in.remaining()];
        in.get(piece);
        byte[] decoded = piece.length < wanted ? decodePiece(piece, wanted) : piece;
        sound = decoded.length == wanted;
        value.writeBytes(decoded);
      }
      return sound ? value.toByteArray() : null;
    } catch (BufferUnderflowException e) {
      return null;
    }
  }

  /** Returns no bytes if the codes are malformed. */
  private byte[] decodePiece(byte[] piece, int wanted) {
    BitSet bits = BitSet.valueOf(piece);
    var decoded = new ByteArrayOutputStream();
    int at = 0;
    while (decoded.size() < wanted) {
      int codeClass = number(bits, at, 4);
      int token = number(bits, at + 4, widths[codeClass]);
      for (int earlier = 0; earlier < codeClass; earlier++) {
        token += 1 << widths[earlier];
      }
      if (token >= tokens.size()) {
        return new byte[0];
      }
      decoded.writeBytes(tokens.get(token));
      at += 4 + widths[codeClass];
    }
    return (at + 7) / 8 == piece.length && bits.length() <= at
        ? decoded.toByteArray()
        : new byte[0];
  }

  private static int number(BitSet bits, int from, int count) {
    int number = 0;
    for (int bit = 0; bit < count; bit++) {
      number |= bits.get(from + bit) ? 1 << bit : 0;
    }
    return number;
  }

  private static long varint(ByteBuffer in) {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte part = in.get();
      number |= (long) (part & 0x7F) << shift;
      if (part >= 0) {
        return number;
      }
    }
  }
}
