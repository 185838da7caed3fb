package io.github.isam4j.benchmarks.compression;

import static io.github.isam4j.benchmarks.compression.Language.LATIN;
import static io.github.isam4j.benchmarks.compression.Language.zipf;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What happens in a made-up shop, in the order of time. For one thread. */
final class Events {
  private static final List<String> TYPES =
      List.of("page_view", "click", "search", "add_to_cart", "login", "checkout", "refund");
  private static final List<String> COUNTRIES =
      List.of("US", "DE", "IN", "BR", "GB", "FR", "JP", "PL", "NG", "MX", "KR", "SE");
  private static final List<String> AGENTS =
      List.of(
          "Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/%d.0",
          "Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) Safari/%d.1",
          "Mozilla/5.0 (Linux; Android 14) Chrome/%d.0 Mobile",
          "Mozilla/5.0 (X11; Linux x86_64) Firefox/%d.0");
  private static final List<String> STATUSES = List.of("200", "200", "304", "404", "302", "500");

  /** A value for {@code Codec.record}. */
  public record Order(
      UUID id, long customer, Instant placed, String country, String status, List<Item> items) {}

  public record Item(String product, int quantity, BigDecimal price) {}

  private final RandomGenerator random;
  private Instant now = Instant.parse("2026-03-01T00:00:00Z");

  Events(RandomGenerator random) {
    this.random = random;
  }

  String json() {
    return ("{\"id\":\"%s\",\"time\":\"%s\",\"type\":\"%s\",\"user\":{\"id\":%s,\"country\":\"%s\","
            + "\"premium\":%s},\"session\":\"%s\",\"page\":\"%s\",\"agent\":\"%s\",\"millis\":%s}")
        .formatted(
            id(),
            tick(),
            pick(TYPES),
            100_000 + random.nextInt(900_000),
            pick(COUNTRIES),
            random.nextInt(5) == 0,
            HexFormat.of().toHexDigits(random.nextInt()),
            page(),
            agent(),
            zipf(random, 5000));
  }

  /** An array of events with at least so many characters. */
  String jsonArray(int length) {
    var array = new StringBuilder("[").append(json());
    while (array.length() < length) {
      array.append(',').append(json());
    }
    return array.append(']').toString();
  }

  String logLine() {
    int client = zipf(random, 60_000) * 40_503;
    return "%s 10.%s.%s.%s \"%s %s HTTP/1.1\" %s %s \"%s\""
        .formatted(
            tick(),
            client >>> 16 & 0xFF,
            client >>> 8 & 0xFF,
            client & 0xFF,
            random.nextInt(8) == 0 ? "POST" : "GET",
            page(),
            pick(STATUSES),
            200 + zipf(random, 90_000),
            agent());
  }

  Order order() {
    List<Item> items = Stream.generate(this::item).limit(1L + zipf(random, 6)).toList();
    return new Order(id(), random.nextInt(1_000_000), tick(), pick(COUNTRIES), pick(TYPES), items);
  }

  private Item item() {
    return new Item(
        LATIN.text(random, 16),
        1 + zipf(random, 9),
        BigDecimal.valueOf(100L * zipf(random, 300) + 99, 2));
  }

  private UUID id() {
    return new UUID(
        (random.nextLong() & ~0xF000L) | 0x4000L, random.nextLong() >>> 2 | Long.MIN_VALUE);
  }

  private Instant tick() {
    now = now.plusMillis(random.nextInt(400));
    return now;
  }

  private String page() {
    return "/products/" + LATIN.word(random) + "/" + zipf(random, 20_000);
  }

  private String agent() {
    return pick(AGENTS).replace("%d", Integer.toString(130 - zipf(random, 12)));
  }

  private String pick(List<String> choices) {
    return choices.get(zipf(random, choices.size()));
  }
}
