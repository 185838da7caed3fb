package io.github.isam4j.cli;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.ProgressListener;
import io.github.isam4j.Range;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.function.BiConsumer;
import java.util.zip.CRC32C;

/**
 * The text form of an index, in JSON Lines: a header, the entries' bytes, and a trailer that shows
 * whether all of them arrived. The layout is in docs/cli.md.
 */
final class Dump {
  private static final String FORMAT = "isam4j-dump";
  private static final int VERSION = 1;
  private static final int PROGRESS_ENTRIES = 4096;

  interface Lines {
    void accept(String line) throws IOException;
  }

  record Header(String keyCodec, String valueCodec, int pageSize, long entries) {}

  private final ProgressListener progress;
  private final CRC32C checksum = new CRC32C();
  private long entryCount;

  /** An instance writes or reads one dump. */
  Dump(ProgressListener progress) {
    this.progress = progress;
  }

  /** The index must not change meanwhile, as one that is read-only does not. */
  void write(IsamIndex<byte[], byte[]> index, Lines lines) throws IOException {
    var stats = index.stats();
    long size = index.size();
    var header = new JsonObject();
    header.addProperty("format", FORMAT);
    header.addProperty("version", VERSION);
    header.addProperty("keyCodec", stats.keyCodecName());
    header.addProperty("valueCodec", stats.valueCodecName());
    header.addProperty("pageSize", pageBytesFor(index, stats.pageSize(), size));
    header.addProperty("entries", size);
    lines.accept(header.toString());
    Base64.Encoder base64 = Base64.getEncoder();
    try (var cursor = index.scan(Range.all())) {
      while (cursor.next()) {
        byte[] key = cursor.key();
        byte[] value = cursor.value();
        lines.accept(
            "[\"" + base64.encodeToString(key) + "\",\"" + base64.encodeToString(value) + "\"]");
        count("dump", key, value, size);
      }
    }
    lines.accept("{\"crc32c\":" + checksum.getValue() + "}");
  }

  /**
   * The least page size, from the index's own on, that takes every key. A key may be from a time of
   * larger pages, or be waiting for the reorganization that brings them.
   */
  private int pageBytesFor(IsamIndex<byte[], byte[]> index, int ownBytes, long size) {
    int pageBytes = ownBytes;
    try (var cursor = index.scan(Range.all())) {
      for (long done = 1; cursor.next(); done++) {
        int keyBytes = cursor.key().length;
        while (keyBytes > pageBytes / 2) {
          pageBytes *= 2;
        }
        report("check", done, size);
      }
    }
    return pageBytes;
  }

  static Header readHeader(BufferedReader in) throws IOException {
    in.mark(1);
    if (in.read() != '\uFEFF') {
      in.reset();
    }
    String line = in.readLine();
    if (line == null || !line.startsWith("{") || !line.contains(FORMAT)) {
      throw malformed(1, "expected the header that isam dump writes");
    }
    try {
      JsonObject header = JsonParser.parseString(line).getAsJsonObject();
      int version = field(header, "version").getAsInt();
      if (version != VERSION) {
        throw malformed(
            1, "expected version " + VERSION + ", found " + version + "; use a newer isam");
      }
      return new Header(
          field(header, "keyCodec").getAsString(),
          field(header, "valueCodec").getAsString(),
          field(header, "pageSize").getAsInt(),
          field(header, "entries").getAsLong());
    } catch (JsonParseException | NumberFormatException e) {
      throw malformed(1, "the header is damaged");
    }
  }

  /** Returns only if the dump was whole. */
  void readEntries(BufferedReader in, Header header, BiConsumer<byte[], byte[]> entries)
      throws IOException {
    while (entryCount < header.entries) {
      String line = in.readLine();
      if (line == null) {
        throw malformed(
            entryCount + 2, "it ends after " + entryCount + " of " + Words.entries(header.entries));
      }
      byte[][] entry = parseEntry(line);
      entries.accept(entry[0], entry[1]);
      count("restore", entry[0], entry[1], header.entries);
    }
    String trailer = in.readLine();
    if (trailer == null
        || !trailer.replace(" ", "").equals("{\"crc32c\":" + checksum.getValue() + "}")) {
      throw malformed(
          entryCount + 2, "expected the entries' checksum, so the dump is cut or altered");
    } else if (in.lines().anyMatch(line -> !line.isBlank())) {
      throw malformed(entryCount + 3, "expected the end, found more");
    }
  }

  private byte[][] parseEntry(String line) {
    try {
      JsonElement pair = JsonParser.parseString(line);
      if (pair.isJsonArray() && pair.getAsJsonArray().size() == 2) {
        return new byte[][] {
          Base64.getDecoder().decode(pair.getAsJsonArray().get(0).getAsString()),
          Base64.getDecoder().decode(pair.getAsJsonArray().get(1).getAsString())
        };
      }
    } catch (JsonParseException
        | IllegalArgumentException
        | IllegalStateException
        | UnsupportedOperationException e) {
      // Reported below, with the line.
    }
    throw malformed(entryCount + 2, "expected a key and a value in Base64");
  }

  private void count(String task, byte[] key, byte[] value, long total) {
    checksum.update(
        ByteBuffer.allocate(2 * Integer.BYTES).putInt(key.length).putInt(value.length).array());
    checksum.update(key);
    checksum.update(value);
    report(task, ++entryCount, total);
  }

  private void report(String task, long done, long total) {
    Interruption.check();
    if (done % PROGRESS_ENTRIES == 0) {
      progress.onProgress(task, done, total);
    }
  }

  private static JsonElement field(JsonObject header, String name) {
    JsonElement value = header.get(name);
    if (value == null || !value.isJsonPrimitive()) {
      throw malformed(1, "the header lacks " + name);
    }
    return value;
  }

  private static IllegalArgumentException malformed(long line, String problem) {
    return new IllegalArgumentException(
        "Line " + line + " of the dump: " + problem + ". Nothing was restored.");
  }
}
