package io.github.isam4j.repair;

import io.github.isam4j.error.CorruptIndexException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a salvage has found damaged, and the keys that it cannot vouch for. For one thread. */
public final class Losses {
  private static final int MAX_DAMAGE_COUNT = 1000;

  /** The keys from {@code low} up to, but not including, {@code high}; null is past all keys. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Span(byte[] low, byte @Nullable [] high) {}

  private final List<CorruptIndexException> damage = new ArrayList<>();
  private final List<Span> lost = new ArrayList<>();
  private final List<Span> stale = new ArrayList<>();

  public void addDamage(CorruptIndexException found) {
    if (damage.size() < MAX_DAMAGE_COUNT) {
      damage.add(found);
    }
  }

  /** Prime entries may be missing here. Spans come in ascending order. */
  public void addLost(byte[] low, byte @Nullable [] high) {
    lost.add(new Span(low, high));
  }

  /** Overflow records may be missing here. Spans come in ascending order. */
  public void addStale(byte[] low, byte @Nullable [] high) {
    stale.add(new Span(low, high));
  }

  public List<CorruptIndexException> damage() {
    return damage;
  }

  public List<Span> lost() {
    return lost;
  }

  public List<Span> stale() {
    return stale;
  }
}
