package io.github.isam4j.benchmarks.compression;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** The kinds of values that compression is measured on. */
public enum Values {
  PACKAGES("Debian's package list"),
  EVENTS("JSON events"),
  LOG_LINES("Log lines"),
  RECORDS("`Codec.record` values"),
  PHRASES("Phrases"),
  PROSE("Prose"),
  CYRILLIC("Prose in Cyrillic letters"),
  BOOKS("Long prose"),
  DOCUMENTS("Long JSON arrays"),
  RANDOM("Random bytes");

  final String title;

  Values(String title) {
    this.title = title;
  }

  /** Whether each value has about a megabyte. The others average two kilobytes at most. */
  boolean isLong() {
    return this == BOOKS || this == DOCUMENTS;
  }

  /** Entries of about so many bytes in all, in key order. Empty if this machine has none. */
  List<Map.Entry<byte[], byte[]>> entries(int sizeBytes) {
    var random = new SplittableRandom(name().hashCode());
    var events = new Events(random);
    int longLength = Math.min(1_000_000, sizeBytes / 4);
    Codec<Events.Order> orders = Codec.record(Events.Order.class);
    return switch (this) {
      case PACKAGES -> packages(sizeBytes);
      case EVENTS -> texts(sizeBytes, events::json);
      case LOG_LINES -> texts(sizeBytes, events::logLine);
      case RECORDS -> numbered(sizeBytes, () -> orders.encode(events.order()));
      case PHRASES -> texts(sizeBytes, () -> Language.LATIN.text(random, 17));
      case PROSE -> texts(sizeBytes, () -> Language.LATIN.text(random, 1 + random.nextInt(4000)));
      case CYRILLIC ->
          texts(sizeBytes, () -> Language.CYRILLIC.text(random, 1 + random.nextInt(500)));
      case BOOKS -> texts(sizeBytes, () -> Language.LATIN.text(random, longLength));
      case DOCUMENTS -> texts(sizeBytes, () -> events.jsonArray(longLength));
      case RANDOM -> numbered(sizeBytes, () -> randomBytes(random));
    };
  }

  private static byte[] randomBytes(RandomGenerator random) {
    byte[] value = new byte[100];
    random.nextBytes(value);
    return value;
  }

  private static List<Map.Entry<byte[], byte[]>> texts(int sizeBytes, Supplier<String> texts) {
    return numbered(sizeBytes, () -> texts.get().getBytes(UTF_8));
  }

  private static List<Map.Entry<byte[], byte[]>> numbered(int sizeBytes, Supplier<byte[]> values) {
    List<Map.Entry<byte[], byte[]>> entries = new ArrayList<>();
    for (long bytes = 0; bytes < sizeBytes; ) {
      byte[] value = values.get();
      entries.add(
          Map.entry(ByteBuffer.allocate(Long.BYTES).putLong(entries.size()).array(), value));
      bytes += Long.BYTES + value.length;
    }
    return entries;
  }

  /** Each package's record, under its name. */
  private static List<Map.Entry<byte[], byte[]>> packages(int sizeBytes) {
    String list;
    try (var output = new ProcessBuilder("apt-cache", "dumpavail").start().getInputStream()) {
      list = new String(output.readNBytes(sizeBytes), UTF_8);
    } catch (IOException notDebian) {
      return List.of();
    }
    Map<String, String> records = new TreeMap<>();
    for (int start = 0, end; (end = list.indexOf("\n\n", start)) > 0; start = end + 2) {
      String name = list.substring(start + "Package: ".length(), list.indexOf('\n', start));
      records.put(name, list.substring(start, end + 1));
    }
    return records.entrySet().stream()
        .map(
            record -> Map.entry(record.getKey().getBytes(UTF_8), record.getValue().getBytes(UTF_8)))
        .toList();
  }
}
