package io.github.isam4j.storage;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.error.CorruptIndexException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** One contract for both kinds of PageBuffer, on both file systems. */
@ParameterizedClass
@ValueSource(strings = {"mapped disk", "mapped memory", "pooled disk", "pooled memory"})
class PageBufferTest {
  private static final PageLayout LAYOUT = new PageLayout(512, 7);

  private final byte[] content = new byte[600_000];
  private final PageBuffer buffer;
  private final FileSystem fileSystem;
  private Container container;

  PageBufferTest(String kind) {
    buffer = kind.startsWith("mapped") ? PageBuffer.mapped() : PageBuffer.pooled(8 * 512);
    fileSystem = kind.endsWith("disk") ? FileSystem.disk() : FileSystem.memory();
    new Random(1).nextBytes(content);
  }

  @BeforeEach
  void createContainer(@TempDir Path directory) {
    container = fileSystem.create(directory);
  }

  @Test
  void aGrowingStreamReadsBackAtEveryLength() {
    var random = new Random(2);
    try (Segment out = container.create("log")) {
      var writer = new PageWriter(out, LAYOUT);
      try (PagedSegment pages = buffer.open(container.open("log"), writer.flush())) {
        for (int length = 0; length < content.length; ) {
          int added = Math.min(content.length - length, 1 + random.nextInt(1500));
          writer.write(content, length, added);
          pages.extendTo(writer.flush());
          length += added;
          assertReads(pages, length - added, added);
          int from = random.nextInt(length);
          assertReads(pages, from, Math.min(2000, length - from));
        }
        assertThrows(CorruptIndexException.class, () -> assertReads(pages, content.length - 1, 2));
      }
    }
    assertEquals(0, buffer.pooledBytes());
  }

  @Test
  void aPageThatFailsItsChecksumIsNeverServed() {
    StreamEnd end = write("sound");
    byte[] bytes = new byte[(int) end.segmentBytes()];
    try (Segment in = container.open("sound");
        Segment out = container.create("damaged")) {
      in.read(0, bytes, 0, bytes.length);
      bytes[3 * 512 + 100] ^= 1;
      System.arraycopy(bytes, 0, bytes, 5 * 512, 512);
      out.append(bytes, 0, bytes.length);
    }
    try (PagedSegment pages = buffer.open(container.open("damaged"), end)) {
      for (int page : new int[] {3, 3, 5}) {
        var failure = assertThrows(CorruptIndexException.class, () -> pages.pin(page));
        assertTrue(failure.file().endsWith("damaged"));
        assertEquals(page * 512L, failure.position());
      }
      assertReads(pages, 4 * LAYOUT.payloadBytes(), LAYOUT.payloadBytes());
    }
  }

  @Test
  void aPinnedPageOutlivesAScanAndAClose() {
    StreamEnd end = write("pages");
    PagedSegment pages = buffer.open(container.open("pages"), end);
    Page page = pages.pin(1);
    assertReads(pages, 0, content.length);
    assertTrue(buffer.pooledBytes() <= 8 * 512);
    pages.close();

    assertThrows(IllegalStateException.class, () -> pages.pin(1));
    page.prefetch(-1000, 2000);
    page.prefetch(Integer.MAX_VALUE - 10, 200);
    byte[] first = new byte[1];
    page.read(0, first, 0, 1);
    assertEquals(content[LAYOUT.payloadBytes()], first[0]);
    assertThrows(IndexOutOfBoundsException.class, () -> page.read(page.sizeBytes(), first, 0, 1));
    page.close();
    assertThrows(IllegalStateException.class, () -> page.intAt(0));
    assertEquals(0, buffer.pooledBytes());
  }

  @Test
  void aScanDoesNotPushOutThePagesInUse() {
    StreamEnd end = write("pages");
    var watched = new WatchedSegment(container.open("pages"), new AtomicInteger());
    try (PagedSegment pages = buffer.open(watched, end)) {
      IntStream.range(0, 12).forEach(use -> pages.pin(use % 4).close());
      IntStream.range(4, 1000).forEach(page -> pages.pin(page).close());
      watched.reads.set(0);
      IntStream.range(0, 4).forEach(page -> pages.pin(page).close());
      assertEquals(0, watched.reads.get());
    }
  }

  private StreamEnd write(String name) {
    try (Segment out = container.create(name)) {
      var writer = new PageWriter(out, LAYOUT);
      writer.write(content, 0, content.length);
      return writer.finish();
    }
  }

  private void assertReads(PagedSegment pages, int from, int length) {
    byte[] found = new byte[length];
    pages.read(from, found, 0, length);
    assertArrayEquals(Arrays.copyOfRange(content, from, from + length), found);
  }

  /** Counts reads, and does not map, so that even the mapped kind falls back on its pool. */
  private record WatchedSegment(Segment segment, AtomicInteger reads) implements Segment {
    @Override
    public Path path() {
      return segment.path();
    }

    @Override
    public long sizeBytes() {
      return segment.sizeBytes();
    }

    @Override
    public void read(long position, byte[] target, int offset, int length) {
      reads.incrementAndGet();
      segment.read(position, target, offset, length);
    }

    @Override
    public void append(byte[] source, int offset, int length) {
      segment.append(source, offset, length);
    }

    @Override
    public void sync() {
      segment.sync();
    }

    @Override
    public void close() {
      segment.close();
    }
  }
}
