package io.github.isam4j.prime;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.manual.Example;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The worked examples of docs/format.md are what the writer makes. */
class FormatPageTest {
  private static final Pattern ITEM = Pattern.compile("(\\p{XDigit}{2}|'.')(?:×(\\d+))?");

  private final NavigableMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);

  @Test
  void groupsAndTheirFilterAreAsShown() throws IOException {
    model.put(bytes("cat"), bytes("1"));
    model.put(bytes("cow"), bytes("22"));
    Stored stored = write();
    assertEquals(example(0), firstSegment(stored));
    assertEquals(example(2), afterHeader(stored, stored.summary().segments().get(0).filters()));
    assertEquals(example(3), HexFormat.of().toHexDigits(Keys.hash(bytes("cat"))));
  }

  @Test
  void rowsAreAsShown() throws IOException {
    for (String letter : new String[] {"a", "b", "c", "d"}) {
      model.put(bytes("row" + letter), bytes(letter.repeat(117)));
    }
    assertEquals(example(1), firstSegment(write()));
  }

  private Stored write() {
    return Stored.write(model, new Shape(2, 0, 0, 512), FileSystem.memory());
  }

  private static String firstSegment(Stored stored) {

    return afterHeader(stored, stored.summary().segments().get(0).entries());
  }

  private static String afterHeader(Stored stored, FinishedSegment file) {
    try (PagedSegment pages = stored.container().open(file, PageBuffer.mapped())) {
      byte[] bytes = new byte[(int) file.length() - SegmentHeader.BYTES];
      pages.read(SegmentHeader.BYTES, bytes, 0, bytes.length);
      return HexFormat.of().formatHex(bytes);
    }
  }

  /** On each line, two spaces end the bytes and start their explanation. */
  private static String example(int number) throws IOException {
    var hex = new StringBuilder();
    for (String line : Example.blocks("format.md", "hex").get(number).lines().toList()) {
      for (var item : ITEM.matcher(line.split("  ", 2)[0]).results().toList()) {
        String text = item.group(1);
        int value = text.startsWith("'") ? text.charAt(1) : Integer.parseInt(text, 16);
        int count = item.group(2) == null ? 1 : Integer.parseInt(item.group(2));
        hex.append("%02x".formatted(value).repeat(count));
      }
    }
    return hex.toString();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(US_ASCII);
  }
}
