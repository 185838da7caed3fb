package io.github.isam4j.compression;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;
import java.util.Random;

/** Codes and decodes single values with one dictionary, without an index. */
record Coded(Dictionary dictionary) {
  private static final FinishedSegment FILE =
      new FinishedSegment(new SegmentId("dictionary", 512, 0), 0);
  private static final StoredDictionary STORED = new StoredDictionary(FILE, FILE, 0);

  static Coded learnedFrom(Texts texts, int valueCount) {
    return learnedFrom(texts, valueCount, Dictionary.MAX_TOKENS);
  }

  static Coded learnedFrom(Texts texts, int valueCount, int maxTokens) {
    var random = new Random(1);
    var sample = new Sample();
    for (int i = 0; i < valueCount; i++) {
      sample.add(Entry.of(Keys.EMPTY, texts.bytes(random, 200)), 0, 200);
    }
    return new Coded(Learner.learn(sample, maxTokens));
  }

  static Coded read(byte[] storedDictionary) {
    return new Coded(Dictionary.read(new StreamReader(new OnHeap(storedDictionary), 0, 64)));
  }

  byte[] storedDictionary() {
    ByteSink bytes = dictionary.toBytes();
    return Arrays.copyOf(bytes.array(), bytes.size());
  }

  Entry code(byte[] value) {
    return new ValueCoder(STORED, new Encoder(dictionary)).code(Entry.of(Keys.EMPTY, value));
  }

  byte[] encode(byte[] value) {
    return code(value).copyValue();
  }

  Entry open(byte[] stored) {
    var handle = DictionaryHandle.keeping(STORED, () -> dictionary);
    return new CodedValue(handle, Entry.of(Keys.EMPTY, stored), new OnHeap(stored)::corrupt, 0)
        .decodeInto(new Entry());
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record OnHeap(byte[] bytes) implements ByteStream {
    @Override
    public long length() {
      return bytes.length;
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      if (position >= bytes.length) {
        throw corrupt(position, "expected more data, found the end");
      }
      int count = (int) Math.min(maxLength, bytes.length - position);
      System.arraycopy(bytes, (int) position, target, offset, count);
      return count;
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return new CorruptIndexException("heap", position, problem);
    }
  }
}
