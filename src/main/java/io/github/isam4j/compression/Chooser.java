package io.github.isam4j.compression;

import io.github.isam4j.format.NewSegments;
import io.github.isam4j.support.Progress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how one batch of entries is stored: plainly, with a dictionary that the index has, or
 * with a new one. It tries each on a <em>probe</em>, which is a sample that nothing is learned
 * from, and compares the bytes that the batch would take.
 */
final class Chooser {
  private static final int PROBE_BYTES = 96 << 10;
  private static final int FIRST_SAMPLE_BYTES = 32 << 10;
  private static final int MAX_SAMPLE_BYTES = 1536 << 10;

  /** About what an entry takes beside its value. */
  private static final int BYTES_PER_KEY = 4;

  /** Plain values are the quickest to read, so coding must take them below this share. */
  private static final double WORTH_CODING = 15.0 / 16;

  /** Another dictionary has all values coded again, and takes room in the cache. */
  private static final double WORTH_CHANGING = 15.0 / 16;

  /**
   * Each further dictionary in one segment must gain an eighth more, up to a half. Otherwise times
   * and counters in the values would earn one for each batch, and a terabyte would have 30,000.
   */
  private static final double WORTH_EACH_FURTHER = 7.0 / 8;

  private static final double ALWAYS_WORTH_CHANGING = 0.5;

  /** A larger dictionary is slower to learn and to use. */
  private static final double WORTH_GROWING = 0.98;

  /** A further sample is expected to gain this much of what the last one has. */
  private static final double DIMINISHING = 0.75;

  private final LookAhead batch;
  private final NewSegments out;
  private final CompressionBudget budget;
  private final Progress progress;
  private final Sample probe = new Sample();
  private @Nullable ValueCoder best;

  /** What another choice must stay below. */
  private double bytesToBeat;

  Chooser(LookAhead batch, NewSegments out, CompressionBudget budget, Progress progress) {
    this.batch = batch;
    this.out = out;
    this.budget = budget;
    this.progress = progress;
    this.bytesToBeat = WORTH_CODING * batchBytes(1);
    batch.draw(probe, Math.min(PROBE_BYTES, 1 + batch.valueBytes() / 4));
  }

  /**
   * Returns null if the values are to stay plain.
   *
   * @param known the index's dictionaries that may suit, the most convenient first
   * @param learnedCount how many dictionaries have been learned since the present segment began
   */
  @Nullable ValueCoder choose(List<ValueCoder> known, int learnedCount) {
    for (ValueCoder coder : known) {
      double sizeBytes = batchBytes(coder.encoder().shareOf(probe));
      if (sizeBytes < bytesToBeat) {
        best = coder;
        bytesToBeat = WORTH_CHANGING * sizeBytes;
      }
    }
    if (best != null) {
      bytesToBeat *=
          Math.max(
              ALWAYS_WORTH_CHANGING / WORTH_CHANGING, Math.pow(WORTH_EACH_FURTHER, learnedCount));
    }
    ValueCoder learned = learnBetter();
    return learned != null ? learned : best;
  }

  /**
   * Learns from samples that each have four times the bytes of the last, for as long as each gains
   * on the one before, and such gains could still beat the best so far. So data that a known
   * dictionary suits, or that nothing shrinks, costs only two small samples.
   */
  private @Nullable ValueCoder learnBetter() {
    long mostBytes =
        Math.min(
            Math.min(MAX_SAMPLE_BYTES, budget.batchBytes() / 2),
            batch.valueBytes() - probe.sizeBytes());
    if (mostBytes <= 0 || filesBytes(0) >= bytesToBeat) {
      return null;
    }
    int stepsLeft = 0;
    while (mostBytes >> (2 * stepsLeft + 2) >= FIRST_SAMPLE_BYTES / 2) {
      stepsLeft++;
    }
    var sample = new Sample();
    Encoder encoder = null;
    double sizeBytes = Double.POSITIVE_INFINITY;
    for (; stepsLeft >= 0; stepsLeft--) {
      batch.draw(sample, mostBytes >> (2 * stepsLeft));
      progress.handle(sample.sizeBytes());
      Dictionary larger = Learner.learn(sample, budget.maxTokens());
      var largerEncoder = new Encoder(larger);
      double largerBytes =
          batchBytes(largerEncoder.shareOf(probe)) + filesBytes(larger.toBytes().size());
      double gain = largerBytes / sizeBytes;
      if (gain > WORTH_GROWING) {
        break;
      }
      encoder = largerEncoder;
      sizeBytes = largerBytes;
      if (sizeBytes * Math.pow(gain, DIMINISHING * stepsLeft) >= bytesToBeat) {
        break;
      }
    }
    return encoder == null || sizeBytes >= bytesToBeat
        ? null
        : new ValueCoder(StoredDictionary.create(out, encoder.dictionary), encoder);
  }

  /** What the batch takes if its values shrink to a share. */
  private double batchBytes(double share) {
    return share * batch.valueBytes() + (double) BYTES_PER_KEY * batch.entryCount();
  }

  /** What a dictionary and its spare take at most. */
  private double filesBytes(int dictionaryBytes) {
    return 2.0 * (dictionaryBytes + out.pageBytes());
  }
}
