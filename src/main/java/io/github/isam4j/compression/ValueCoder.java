package io.github.isam4j.compression;

import static io.github.isam4j.compression.CodedValue.PIECE_BYTES;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;

/** Turns values into {@link CodedValue}s of one dictionary. For one thread. */
public final class ValueCoder {
  /** The pieces past so many bytes are not kept, but coded again while they are written. */
  private static final int KEPT_BYTES = 512 << 10;

  private final StoredDictionary dictionary;
  private final Encoder encoder;
  private final Entry coded = new Entry();
  private final ByteSink kept = new ByteSink();
  private final byte[] text = new byte[PIECE_BYTES + TokenWords.SLACK_BYTES];
  private final byte[] piece =
      new byte[CodedValue.SIZE_BYTES + PIECE_BYTES + TokenWords.SLACK_BYTES];

  ValueCoder(StoredDictionary dictionary, Encoder encoder) {
    this.dictionary = dictionary;
    this.encoder = encoder;
  }

  public StoredDictionary dictionary() {
    return dictionary;
  }

  /** The same, for another thread. */
  ValueCoder copy() {
    return new ValueCoder(dictionary, encoder);
  }

  /** Decodes what this has coded, once that has been copied to an entry. */
  CodedValue decoderOver(Entry copies) {
    return new CodedValue(
        DictionaryHandle.keeping(dictionary, () -> encoder.dictionary),
        copies,
        (position, problem) -> corrupt(problem),
        0);
  }

  private CorruptIndexException corrupt(String problem) {
    return new CorruptIndexException(dictionary.file().name(), 0, problem);
  }

  Encoder encoder() {
    return encoder;
  }

  /**
   * Returns the entry as it is to be stored, which is good until the next call, and for as long as
   * the given one is. Its value can be read once, in order. A value that this dictionary has coded
   * before stays as it is.
   */
  public Entry code(Entry plain) {
    coded.replaceKeyFrom(0, plain.keyArray(), 0, plain.keyLength());
    if (plain.valueStream() instanceof CodedValue old
        && old.dictionary().stored().equals(dictionary)) {
      coded.setValueOf(old.stored());
      return coded;
    }
    CodedValue.writeHeader(kept.clear(), plain.valueLength());
    int from = 0;
    for (; from < plain.valueLength() && kept.size() < KEPT_BYTES; from += PIECE_BYTES) {
      kept.write(piece, 0, codePiece(plain, from));
    }
    if (from >= plain.valueLength()) {
      coded.setValue(kept.array(), 0, kept.size());
    } else {
      var huge = new HugeValue(plain, from);
      coded.setValue(huge, 0, (int) huge.length());
    }
    return coded;
  }

  private int codePiece(Entry plain, int from) {
    int length = Math.min(PIECE_BYTES, plain.valueLength() - from);
    int start = from + length < plain.valueLength() ? CodedValue.SIZE_BYTES : 0;
    plain.readValue(from, text, 0, length);
    int sizeBytes = encoder.encode(text, 0, length, piece, start);
    if (sizeBytes == length) {
      System.arraycopy(text, 0, piece, start, length);
    }
    if (start > 0) {
      CodedValue.writeSize(piece, 0, sizeBytes);
    }
    return start + sizeBytes;
  }

  /** A stored value's length comes before it, so the pieces that are not kept are coded twice. */
  private final class HugeValue implements ByteStream {
    private final Entry plain;
    private final long length;
    private int nextFrom;
    private long keptStart;

    HugeValue(Entry plain, int firstNotKept) {
      long sizeBytes = kept.size();
      for (int from = firstNotKept; from < plain.valueLength(); from += PIECE_BYTES) {
        sizeBytes += codePiece(plain, from);
      }
      this.plain = plain;
      this.length = sizeBytes;
      this.nextFrom = firstNotKept;
    }

    @Override
    public long length() {
      return length;
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      if (position == keptStart + kept.size()) {
        keptStart = position;
        kept.clear().write(piece, 0, codePiece(plain, nextFrom));
        nextFrom += PIECE_BYTES;
      }
      int at = (int) (position - keptStart);
      int count = Math.min(maxLength, kept.size() - at);
      System.arraycopy(kept.array(), at, target, offset, count);
      return count;
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return ValueCoder.this.corrupt(problem);
    }
  }
}
