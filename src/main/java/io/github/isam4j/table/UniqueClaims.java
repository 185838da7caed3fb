package io.github.isam4j.table;

import io.github.isam4j.IndexView;
import io.github.isam4j.Loader;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.support.Progress;
import java.util.Arrays;

/**
 * Finds the clashes of a bulk change by sorting. Records give up unique values and claim others in
 * any order; sorted, each value's release comes first and all claims to it follow.
 */
final class UniqueClaims<K, R> {
  // A sort key is the entry's key, then one of these, then the claimant's primary key. The sort
  // value is that primary key again, so its length tells where the entry's key ends.
  private static final byte[] RELEASE = {0};
  private static final byte[] CLAIM = {1};

  private final Schema<K, R> schema;
  private final ExternalSorter sorter;

  UniqueClaims(Schema<K, R> schema, ExternalSorter sorter) {
    this.schema = schema;
    this.sorter = sorter;
  }

  void release(byte[] entryKey) {
    sorter.add(Entry.of(Keys.concat(entryKey, RELEASE), Keys.EMPTY));
  }

  void claim(byte[] entryKey, byte[] primaryKey) {
    sorter.add(Entry.of(Keys.concat(entryKey, Keys.concat(CLAIM, primaryKey)), primaryKey));
  }

  long count() {
    return sorter.valueCount();
  }

  /** Adds the entry of every claim to the loader, or throws at the first clash. */
  void settle(IndexView<byte[], byte[]> before, Loader<byte[], byte[]> loader, Progress progress) {
    byte[] previousKey = null;
    byte[] holder = null;
    EntrySource sorted = sorter.sorted(progress);
    for (Entry entry = sorted.next(); entry != null; entry = sorted.next()) {
      byte[] claimant = entry.copyValue();
      int markAt = entry.keyLength() - claimant.length - 1;
      byte[] entryKey = Arrays.copyOf(entry.keyArray(), markAt);
      if (entry.keyArray()[markAt] == RELEASE[0]) {
        holder = null;
      } else {
        if (!Arrays.equals(entryKey, previousKey)) {
          holder = before.get(entryKey);
        }
        if (holder != null) {
          throw schema.clash(entryKey, holder, claimant);
        }
        loader.add(entryKey, claimant);
        holder = claimant;
      }
      previousKey = entryKey;
      progress.advance(entry.sizeBytes());
    }
    progress.finish();
  }
}
