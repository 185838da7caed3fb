package io.github.isam4j.compression;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.support.Progress;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads ahead of a writer of segments, a batch at a time, and has a {@link Chooser} say how each
 * batch is to be stored. So the dictionary follows data that drifts, also within one segment. For
 * one thread at a time.
 */
public final class Compressor {
  /** Each dictionary that is tried costs a few milliseconds. */
  private static final int MAX_TRIED = 4;

  private final NewSegments out;
  private final CompressionBudget budget;
  private final Executor helper;
  private final Progress progress;
  private final boolean sharesDictionaries;
  private List<DictionaryHandle> nearby = List.of();
  private @Nullable ValueCoder chosen;
  private int learnedCount;

  /** The last one that was chosen, even if plain batches have come since. */
  private @Nullable ValueCoder lastUsed;

  /**
   * Writes its new dictionaries among other new segments.
   *
   * @param sharesDictionaries whether the new segments may use the dictionaries that the entries
   *     are already coded with. Those must belong to the same index, and must stay until the new
   *     segments are committed.
   * @param helper is offered a part of the coding, which it may refuse, or run late or never
   */
  public Compressor(
      NewSegments out,
      CompressionBudget budget,
      boolean sharesDictionaries,
      Executor helper,
      Progress progress) {
    this.helper = helper;
    this.out = out;
    this.budget = budget;
    this.sharesDictionaries = sharesDictionaries;
    this.progress = progress;
  }

  /**
   * Names other dictionaries of the index that may suit the entries to come, the likeliest first.
   */
  public void suggest(List<DictionaryHandle> dictionaries) {
    nearby = dictionaries;
  }

  /** The same entries, without tombstones. Reading them changes what {@link #coder} returns. */
  public EntrySource readAhead(EntrySource source) {
    return new EntrySource() {
      private EntrySource batch = () -> null;

      @Override
      public @Nullable Entry next() {
        Entry entry = batch.next();
        if (entry == null) {
          var ahead = new LookAhead(budget.batchBytes(), sharesDictionaries);
          batch = ahead;
          if (ahead.fill(source, progress)) {
            chooseFor(ahead);
            entry = ahead.next();
          }
        }
        return entry;
      }
    };
  }

  private void chooseFor(LookAhead batch) {
    chosen = null;
    if (batch.valueBytes() > 0) {
      List<ValueCoder> known = knownFor(batch);
      ValueCoder best = new Chooser(batch, out, budget, progress).choose(known, learnedCount);
      if (best != null) {
        learnedCount += known.contains(best) ? 0 : 1;
        chosen = best;
        lastUsed = best;
        batch.codeAhead(best, helper);
      }
    }
  }

  /** Says that the writer has ended a segment. */
  public void noteSegmentEnd() {
    learnedCount = 0;
  }

  /** What suits the entries that are being read, or null if they are best left plain. */
  public @Nullable ValueCoder coder() {
    return chosen;
  }

  /** First comes the dictionary that most of the batch has, since those values need no coding. */
  private List<ValueCoder> knownFor(LookAhead batch) {
    Map<StoredDictionary, Supplier<ValueCoder>> known = new LinkedHashMap<>();
    batch.dictionariesInUse().stream()
        .sorted(Comparator.comparingLong(use -> -use.valueBytes))
        .limit(MAX_TRIED - 1)
        .forEach(use -> add(known, use.decoder.dictionary()));
    ValueCoder last = lastUsed;
    if (last != null) {
      known.put(last.dictionary(), () -> last);
    }
    nearby.forEach(handle -> add(known, handle));
    return known.values().stream().limit(MAX_TRIED).map(Supplier::get).toList();
  }

  private static void add(
      Map<StoredDictionary, Supplier<ValueCoder>> known, DictionaryHandle handle) {
    known.putIfAbsent(
        handle.stored(), () -> new ValueCoder(handle.stored(), new Encoder(handle.get())));
  }
}
