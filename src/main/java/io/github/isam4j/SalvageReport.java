package io.github.isam4j;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.catalog.CatalogCheck.Salvaged;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.repair.Losses.Span;
import io.github.isam4j.repair.Salvager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@link IsamIndex#salvage} has saved, and what it may have missed. For every key outside the
 * lost and the stale ranges, the new index answers as the original would have. Immutable.
 *
 * <p>The ranges are over encoded keys, ascend, and do not overlap within one list. Their bounds
 * need not be whole keys. To read the same ranges from a backup, open the backup with {@link
 * Codec#BYTES}. For the keys of an index in a database, first narrow the report with {@link #of}.
 */
public final class SalvageReport {
  private static final int MAX_SHOWN_LINES = 20;
  private static final int MAX_SHOWN_KEY_BYTES = 48;

  private final long entryCount;
  private final List<Span> lost;
  private final List<Span> stale;
  private final List<CorruptIndexException> damage;

  /** By their names. Null unless this is the report on a whole database. */
  private final @Nullable Map<String, Salvaged> indexes;

  SalvageReport(Salvager.Result result, @Nullable Map<String, Salvaged> indexes) {
    this.entryCount =
        indexes == null
            ? result.entryCount()
            : indexes.values().stream().mapToLong(Salvaged::entryCount).sum();
    this.lost = List.copyOf(result.losses().lost());
    this.stale = List.copyOf(result.losses().stale());
    this.damage = List.copyOf(result.losses().damage());
    this.indexes = indexes;
  }

  private SalvageReport(SalvageReport database, Salvaged index) {
    this.entryCount = index.entryCount();
    this.lost = within(index.entries(), database.lost);
    this.stale = within(index.entries(), database.stale);
    this.damage = database.damage;
    this.indexes = null;
  }

  /**
   * Narrows the report on a database to one of its indexes or tables. The result counts only that
   * index's entries, and its ranges are over that index's own keys. Its {@link #damage} is still
   * that of the whole database, whose indexes share their files.
   *
   * @param name its name in the new database
   * @return the report on that index or table
   * @throws IllegalArgumentException if this is not the report on a database, or the new database
   *     has no index or table of that name
   */
  public SalvageReport of(String name) {
    Objects.requireNonNull(name, "name");
    Salvaged index = indexes == null ? null : indexes.get(name);
    if (index == null) {
      throw new IllegalArgumentException(
          "The salvage has written no database with an index or table '" + name + "'");
    }
    return new SalvageReport(this, index);
  }

  private static List<Span> within(KeySpace space, List<Span> spans) {
    List<Span> inner = new ArrayList<>();
    for (Span span : spans) {
      byte[] low = Keys.max(span.low(), space.low());
      byte[] high = Keys.lowerEnd(span.high(), space.high());
      if (Keys.isBelow(low, high)) {
        inner.add(
            new Span(
                space.inner(low), high != null && space.contains(high) ? space.inner(high) : null));
      }
    }
    return List.copyOf(inner);
  }

  /** {@return how many entries the new index has} */
  public long entryCount() {
    return entryCount;
  }

  /** {@return whether no range is lost or stale, which may be so in spite of damage} */
  public boolean isComplete() {
    return lost.isEmpty() && stale.isEmpty();
  }

  /** {@return the ranges in which the prime area was unreadable, so that entries may be missing} */
  public List<Range<byte[]>> lostRanges() {
    return lost.stream().map(SalvageReport::rangeOf).toList();
  }

  /**
   * {@return the ranges in which writes may be missing} A key there may have an older value, be
   * back after a delete, or be absent, and a transaction may show in part.
   */
  public List<Range<byte[]>> staleRanges() {
    return stale.stream().map(SalvageReport::rangeOf).toList();
  }

  /** {@return the damage that was found, with file and position; no more than the first 1,000} */
  public List<CorruptIndexException> damage() {
    return damage;
  }

  /**
   * Tells whether a key lies in a lost or a stale range, by a binary search.
   *
   * @param key the key, which need not be present
   * @param codec the codec of the index's keys
   * @param <K> the type of the keys
   * @return false if the new index is surely right about this key
   */
  public <K> boolean isInDoubt(K key, Codec<K> codec) {
    byte[] encoded = codec.encode(Objects.requireNonNull(key, "key"));
    return contains(lost, encoded) || contains(stale, encoded);
  }

  private static boolean contains(List<Span> spans, byte[] key) {
    int low = 0;
    for (int high = spans.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      Span span = spans.get(middle);
      if (Arrays.compareUnsigned(key, span.low()) < 0) {
        high = middle;
      } else if (span.high() != null && Arrays.compareUnsigned(key, span.high()) >= 0) {
        low = middle + 1;
      } else {
        return true;
      }
    }
    return false;
  }

  private static Range<byte[]> rangeOf(Span span) {
    byte[] high = span.high();
    return high == null ? Range.atLeast(span.low()) : Range.closedOpen(span.low(), high);
  }

  /** {@return a summary of several lines, for people; keys are escaped to printable ASCII} */
  @Override
  public String toString() {
    var text = new StringBuilder("Salvaged " + entryCount + " entries; ");
    text.append(
        isComplete()
            ? "nothing is lost."
            : "ranges lost: " + lost.size() + ", ranges that may be stale: " + stale.size() + ".");
    append(text, "damaged", damage.size(), damage.stream().map(SalvageReport::textOf));
    if (indexes != null) {
      List<String> hit =
          indexes.keySet().stream().filter(name -> !of(name).isComplete()).sorted().toList();
      append(text, "in doubt", hit.size(), hit.stream().map(name -> textOf(name.getBytes(UTF_8))));
    }
    append(text, "lost", lost.size(), lost.stream().map(SalvageReport::textOf));
    append(text, "stale", stale.size(), stale.stream().map(SalvageReport::textOf));
    return text.toString();
  }

  private static void append(StringBuilder text, String label, int count, Stream<String> lines) {
    lines.limit(MAX_SHOWN_LINES).forEach(line -> text.append("\n" + label + ": " + line));
    if (count > MAX_SHOWN_LINES) {
      text.append("\n" + label + ": and " + (count - MAX_SHOWN_LINES) + " more");
    }
  }

  private static String textOf(CorruptIndexException found) {
    return found.file() + " at byte " + found.position() + ": " + found.problem();
  }

  private static String textOf(Span span) {
    byte[] low = span.low();
    byte[] high = span.high();
    String from = "";
    if (low.length > 0) {
      from =
          low[low.length - 1] == 0
              ? " above " + textOf(Arrays.copyOf(low, low.length - 1))
              : " from " + textOf(low);
    }
    String to = high == null ? "" : (from.isEmpty() ? "" : " and") + " below " + textOf(high);
    return "all keys" + from + to;
  }

  private static String textOf(byte[] key) {
    var text = new StringBuilder("\"");
    for (int i = 0; i < Math.min(key.length, MAX_SHOWN_KEY_BYTES); i++) {
      boolean plain = key[i] >= ' ' && key[i] <= '~' && key[i] != '"' && key[i] != '\\';
      text.append(plain ? Character.toString(key[i]) : "\\x%02x".formatted(key[i]));
    }
    return text + (key.length > MAX_SHOWN_KEY_BYTES ? "\"..." : "\"");
  }
}
