package io.github.isam4j.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Decodes what {@link ByteSink} encodes, through a window on the heap. It keeps no page pinned, so
 * it needs no closing. For one thread. Anything out of bounds is a {@link CorruptIndexException}.
 */
public final class StreamReader {
  private final ByteStream stream;
  private final byte[] window;
  private long windowStart;
  private int windowBytes;
  private int next;

  public StreamReader(ByteStream stream, long position, int windowBytes) {
    this.stream = stream;
    this.window = new byte[windowBytes];
    this.windowStart = position;
  }

  public long position() {
    return windowStart + next;
  }

  public long remaining() {
    return stream.length() - position();
  }

  public void seek(long position) {
    if (position >= windowStart && position <= windowStart + windowBytes) {
      next = (int) (position - windowStart);
    } else {
      windowStart = position;
      windowBytes = 0;
      next = 0;
    }
  }

  /** Returns the byte unsigned. */
  public int readByte() {
    if (next == windowBytes) {
      slide();
    }
    return window[next++] & 0xFF;
  }

  public int readInt() {
    return readByte() << 24 | readByte() << 16 | readByte() << 8 | readByte();
  }

  public long readLong() {
    return (long) readInt() << 32 | Integer.toUnsignedLong(readInt());
  }

  public long readVarint() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE - 1; shift += 7) {
      int part = readByte();
      value |= (long) (part & 0x7F) << shift;
      if (part <= 0x7F) {
        return value;
      }
    }
    throw corrupt("expected a number, found one without an end");
  }

  public long readVarint(String meaning, long min, long max) {
    long value = readVarint();
    if (value < min || value > max) {
      throw corrupt("expected %s from %d to %d, found %d".formatted(meaning, min, max, value));
    }
    return value;
  }

  /** Reads a varint that counts things, of which each takes at least a byte of what is left. */
  public int readCount(String meaning) {
    return (int) readVarint(meaning, 0, Math.min(Integer.MAX_VALUE, remaining()));
  }

  /** Reads so many items, or none for a negative count. Each must take at least one byte. */
  public <T> List<T> readList(long count, Function<StreamReader, T> item) {
    List<T> items = new ArrayList<>();
    while (items.size() < count) {
      items.add(item.apply(this));
    }
    return items;
  }

  /** Reads what {@link ByteSink#writeSigned} wrote. */
  public long readSigned() {
    long folded = readVarint();
    return (folded >>> 1) ^ -(folded & 1);
  }

  public String readString() {
    byte[] encoded = new byte[readCount("a text's length")];
    read(encoded, 0, encoded.length);
    return new String(encoded, UTF_8);
  }

  public void read(byte[] target, int offset, int length) {
    for (int done = 0; done < length; ) {
      if (next == windowBytes) {
        slide();
      }
      int count = Math.min(length - done, windowBytes - next);
      System.arraycopy(window, next, target, offset + done, count);
      next += count;
      done += count;
    }
  }

  public int readKeyLength() {
    return (int) readVarint("a key's length", 0, Keys.MAX_BYTES);
  }

  /** Reads a key, and passes over the value that follows it, leaving both in the entry. */
  public void readEntry(Entry entry, int keyLength, int valueLength) {
    if (keyLength <= windowBytes - next) {
      entry.replaceKeyFrom(0, window, next, keyLength);
      next += keyLength;
    } else {
      read(entry.resizeKey(keyLength), 0, keyLength);
    }
    if (valueLength <= windowBytes - next) {
      entry.setValue(window, next, valueLength);
      next += Math.max(0, valueLength);
    } else {
      entry.setValue(stream, position(), valueLength);
      seek(position() + valueLength);
    }
  }

  public CorruptIndexException corrupt(String problem) {
    return stream.corrupt(position(), problem);
  }

  private void slide() {
    windowStart = position();
    windowBytes = 0;
    next = 0;
    windowBytes = stream.readWithinPage(windowStart, window, 0, window.length);
  }
}
