package io.github.isam4j.benchmarks.comparison;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * Times lookups of a record by a {@code String}. isam4j uses its codecs, and a peer gets the code
 * that its user would write by hand.
 */
@State(Scope.Thread)
public class TypedLookups {
  private static final int NOTE_OFFSET = 2 * Long.BYTES;

  /** A value of the data set, read as two numbers and a text. */
  public record Order(long customer, long cents, String note) {
    static Order decode(byte[] value) {
      ByteBuffer fields = ByteBuffer.wrap(value);
      return new Order(
          fields.getLong(),
          fields.getLong(),
          new String(value, NOTE_OFFSET, value.length - NOTE_OFFSET, UTF_8));
    }
  }

  private record Subject(Entries entries, Function<String, Order> orders) {}

  private static volatile @Nullable Subject aimedAt;

  private final Subject subject = requireNonNull(aimedAt);
  private int position;

  static void measure(Trial trial) {
    if (!trial.wantsAny(Row.TYPED_LOOKUP)) {
      return;
    }
    Entries sorted = trial.corpus.get(Part.SORTED).withValuesOfLetters();
    Path directory = trial.settings.scratch("typed");
    if (trial.kind == StoreKind.ISAM4J) {
      try (var index = IsamIndex.open(directory, Codec.STRING, Codec.record(Order.class));
          Loader<String, Order> loader = index.loader()) {
        for (int i = 0; i < sorted.count(); i++) {
          loader.add(new String(sorted.key(i), UTF_8), Order.decode(sorted.value(i)));
        }
        loader.commit();
        sample(trial, sorted, key -> requireNonNull(index.get(key)));
      }
      return;
    }
    trial.kind.load(directory, sorted);
    try (Store store = trial.kind.open(directory);
        StoreReader reader = store.reader()) {
      sample(trial, sorted, key -> Order.decode(requireNonNull(reader.get(key.getBytes(UTF_8)))));
    }
  }

  /** Looks every sixteenth key up first, which fills the store's cache. */
  private static void sample(Trial trial, Entries sorted, Function<String, Order> orders) {
    for (int i = 0; i < sorted.count(); i += 16) {
      Order found = orders.apply(new String(sorted.key(i), UTF_8));
      Answers.check(found.equals(Order.decode(sorted.value(i))), "a loaded record");
    }
    aimedAt = new Subject(trial.corpus.get(Part.SHUFFLED).withValuesOfLetters(), orders);
    System.gc();
    trial.record(
        Row.TYPED_LOOKUP, Jmh.samples(trial, Row.TYPED_LOOKUP, trial.settings.iterations()));
    aimedAt = null;
  }

  @Benchmark
  public Order lookup() {
    Entries entries = subject.entries();
    position = position + 1 == entries.count() ? 0 : position + 1;
    Order found = subject.orders().apply(new String(entries.key(position), UTF_8));
    ByteBuffer expected = ByteBuffer.wrap(entries.value(position));
    Answers.check(
        found.customer() == expected.getLong()
            && found.cents() == expected.getLong()
            && found.note().length() == expected.remaining(),
        "a record");
    return found;
  }
}
