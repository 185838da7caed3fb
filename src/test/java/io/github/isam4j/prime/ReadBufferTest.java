package io.github.isam4j.prime;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadBufferTest {
  private static final int STREAM_BYTES = 200_000;

  @ParameterizedTest
  @ValueSource(ints = {508, 4092, 65_532})
  void aFetchGivesTheStreamsBytesAndTouchesOnlyTheirPages(int payloadBytes) {
    var random = new Random(payloadBytes);
    var stream = new Pages(payloadBytes, random);
    for (int scan = 0; scan < 50; scan++) {
      ReadBuffer window = ReadBuffer.forCursor(stream);
      int position = random.nextInt(STREAM_BYTES);
      for (int fetch = 0; fetch < 500; fetch++) {
        position = Math.floorMod(position + random.nextInt(-600, 900), STREAM_BYTES);
        int end = Math.min(STREAM_BYTES, position + random.nextInt(1, 10_000));
        int count = random.nextInt(1, random.nextInt(100) == 0 ? 10_000 : 256);
        int to = Math.min(end, position + count);
        stream.firstSoundPage = position / payloadBytes;
        stream.lastSoundPage = (to - 1) / payloadBytes;
        window.aimAt(stream, end);
        int at = window.fetch(position, count);
        assertArrayEquals(
            Arrays.copyOfRange(stream.content, position, to),
            Arrays.copyOfRange(window.bytes, at, at + to - position));
        assertTrue(window.sizeBytes() <= window.capacity());
      }
    }
  }

  private static final class Pages implements ByteStream {
    final byte[] content = new byte[STREAM_BYTES];
    final int payloadBytes;
    int firstSoundPage;
    int lastSoundPage;

    Pages(int payloadBytes, Random random) {
      this.payloadBytes = payloadBytes;
      random.nextBytes(content);
    }

    @Override
    public long length() {
      return content.length;
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      int from = (int) position;
      int page = from / payloadBytes;
      if (page < firstSoundPage || page > lastSoundPage) {
        throw corrupt(position, "damaged");
      }
      int count = Math.min(maxLength, Math.min(content.length, (page + 1) * payloadBytes) - from);
      System.arraycopy(content, from, target, offset, count);
      return count;
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return new CorruptIndexException("stream", position, problem);
    }
  }
}
