package io.github.isam4j.repair;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.prime.ClusterCursor;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.storage.Container;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.Generation;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.View;
import java.util.Arrays;
import java.util.function.LongFunction;

/**
 * Checks an index as it lies in its container. The caller opens the segments afresh, since a page
 * that an open index has checked once may have gone bad since.
 */
public final class Verifier {
  /** Enough of a pool for the generation that is to be verified. */
  public static final long POOL_BYTES = 4 << 20;

  private static final int PIECE_BYTES = 64 << 10;

  private final View view;
  private final Progress progress;
  private final byte[] piece = new byte[PIECE_BYTES];

  private Verifier(View view, Progress progress) {
    this.view = view;
    this.progress = progress;
  }

  /**
   * The stored index must be sound, and have at least the commits of a view that the caller holds.
   */
  public static void verify(
      Container storage,
      Manifest manifest,
      Generation generation,
      View known,
      LongFunction<Progress> progressOf) {
    View stored = generation.latest();
    if (generation.id.number() <= known.generation.id.number()
        && (!generation.id.equals(known.generation.id)
            || stored.state().position() < known.state().position())) {
      throw generation.overflow.corrupt(
          stored.state().position(), "expected more commits, found none that can be read");
    }
    checkSpare(storage, manifest);
    long steps = stored.prime().summary().entryCount() + stored.size();
    new Verifier(stored, progressOf.apply(steps)).run();
  }

  private static void checkSpare(Container storage, Manifest manifest) {
    try {
      manifest.checkSpare(storage);
    } catch (CorruptIndexException | StorageException e) {
      // A reorganization may have deleted it since the open.
      if (Manifest.read(storage).generation().equals(manifest.generation())) {
        throw e;
      }
    }
  }

  private void run() {
    progress.report();
    checkPrimeArea();
    view.overflow().verify(progress);
    if (view.state().recordCount() > 0) {
      checkSize();
    }
    progress.finish();
  }

  private void checkPrimeArea() {
    PrimeArea prime = view.prime();
    ClusterCursor cursor = prime.cursor();
    byte[] previous = null;
    long count = 0;
    long bytes = 0;
    for (int cluster = 0; cluster < prime.clusterCount(); cluster++) {
      for (Entry entry = cursor.seek(cluster, null); entry != null; entry = cursor.next()) {
        byte[] key = entry.copyKey();
        if (previous != null && Arrays.compareUnsigned(previous, key) >= 0) {
          throw prime.corrupt(cluster, "expected keys that ascend, found others");
        }
        boolean leadsHere = prime.clusterOf(key) == cluster && prime.passesFilter(cluster, key);
        Entry found = leadsHere ? prime.find(cluster, key) : null;
        if (found == null || found.valueLength() != entry.valueLength()) {
          throw prime.corrupt(cluster, "expected entries that a lookup finds, found another");
        }
        for (int done = 0; done < entry.valueLength(); done += PIECE_BYTES) {
          entry.readValue(done, piece, 0, Math.min(PIECE_BYTES, entry.valueLength() - done));
        }
        previous = key;
        count++;
        bytes += entry.sizeBytes();
        progress.advance(entry.sizeBytes());
      }
    }
    prime.checkFilterPages();
    PrimeSummary summary = prime.summary();
    if (count != summary.entryCount() || bytes != summary.entryBytes()) {
      throw prime.corrupt(
          0,
          "expected %d entries of %d bytes, found %d of %d"
              .formatted(summary.entryCount(), summary.entryBytes(), count, bytes));
    }
  }

  private void checkSize() {
    long count = 0;
    EntrySource entries = view.scan(Keys.EMPTY, null, false);
    for (Entry entry = entries.next(); entry != null; entry = entries.next()) {
      count++;
      progress.advance(entry.sizeBytes());
    }
    if (count != view.size()) {
      throw view.overflow()
          .corrupt(OverflowState.START, "expected " + view.size() + " entries, found " + count);
    }
  }
}
