package io.github.isam4j.compression;

import io.github.isam4j.entry.Entry;
import java.nio.ByteBuffer;

/**
 * Copies of some entries of a {@link LookAhead}. Each has the lengths of its key and its value, the
 * number of the value's decoder, and then key and value. Once all are added, one thread may read
 * them while another codes them.
 */
@SuppressWarnings("ByteBufferBackingArray") // It allocates all its buffers itself.
final class Chunk {
  /** Stands in place of a decoder. */
  static final int PLAIN = -1;

  private static final int HEADER_BYTES = 3 * Integer.BYTES;

  /** Filled up to its position. Coding replaces it, and leaves the old one as it is. */
  private volatile ByteBuffer bytes;

  Chunk(int capacity) {
    this.bytes = ByteBuffer.allocate(capacity);
  }

  /** What the key of one entry takes here with the value of another. */
  static int bytesFor(Entry key, Entry value) {
    return HEADER_BYTES + key.keyLength() + value.valueLength();
  }

  int capacity() {
    return bytes.capacity();
  }

  int roomBytes() {
    return bytes.remaining();
  }

  /** Returns the copy's offset. */
  int add(Entry key, Entry value, int decoder) {
    ByteBuffer target = bytes;
    int offset = target.position();
    target.putInt(key.keyLength()).putInt(value.valueLength()).putInt(decoder);
    target.put(key.keyArray(), 0, key.keyLength());
    value.readValue(0, target.array(), target.position(), value.valueLength());
    target.position(target.position() + value.valueLength());
    return offset;
  }

  /** Codes the plain values, unless that would make them larger. It changes the offsets. */
  void code(ValueCoder coder, int itsDecoder) {
    var coded = new Chunk(capacity());
    var entry = new Entry();
    for (Reader reader = readFrom(0); reader.hasNext(); ) {
      int decoder = reader.next(entry);
      Entry value = decoder == PLAIN ? coder.code(entry) : entry;
      if (bytesFor(entry, value) > coded.roomBytes()) {
        return;
      }
      coded.add(entry, value, decoder == PLAIN ? itsDecoder : decoder);
    }
    bytes = coded.bytes;
  }

  Reader readFrom(int offset) {
    return new Reader(bytes, offset);
  }

  /** Reads the entries as they were when it started. */
  static final class Reader {
    private final ByteBuffer bytes;
    private int offset;

    private Reader(ByteBuffer bytes, int offset) {
      this.bytes = bytes;
      this.offset = offset;
    }

    boolean hasNext() {
      return offset < bytes.position();
    }

    /** Gives an entry the next key and its value as that lies here, and returns its decoder. */
    int next(Entry entry) {
      int keyLength = bytes.getInt(offset);
      int valueLength = bytes.getInt(offset + Integer.BYTES);
      int decoder = bytes.getInt(offset + 2 * Integer.BYTES);
      entry.replaceKeyFrom(0, bytes.array(), offset + HEADER_BYTES, keyLength);
      entry.setValue(bytes.array(), offset + HEADER_BYTES + keyLength, valueLength);
      offset += HEADER_BYTES + keyLength + valueLength;
      return decoder;
    }
  }
}
