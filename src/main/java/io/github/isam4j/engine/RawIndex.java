package io.github.isam4j.engine;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.reorganize.Load;
import io.github.isam4j.storage.Container;
import io.github.isam4j.support.Wait;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Precondition;
import io.github.isam4j.view.View;
import io.github.isam4j.view.ViewSource;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An index of byte strings, as the public types use it: a whole {@link Engine}, or one key space of
 * a database's engine. Every key that is passed has the prefix of {@link #space}. Safe for any
 * number of threads.
 */
public interface RawIndex extends AutoCloseable {
  Path path();

  /** Where the segments lie. */
  Container storage();

  KeySpace space();

  /** As they are stored now. */
  CodecNames codecs();

  /** Gives each read the latest commit. */
  ViewSource views();

  /** How many entries this index has in a view. */
  long size(View view);

  /** Of a key without its prefix. */
  int maxKeyBytes();

  /** Throws unless the index is open for writing. */
  void requireWritable();

  /** Throws unless the index is open for writing, and takes an entry of this size. */
  default void requireWritable(byte[] key, byte @Nullable [] value) {
    requireWritable();
    int keyBytes = key.length - space().prefixBytes();
    // A longer key may be there from a time of larger pages, so a delete has no limit.
    if (value != null && keyBytes > maxKeyBytes()) {
      throw new IllegalArgumentException(
          "A key has at most %d bytes, half a page; this one has %d. Shorten it, or set a larger page size."
              .formatted(maxKeyBytes(), keyBytes));
    }
    if (value != null && value.length > Entry.MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          "A value has at most %d bytes (64 MiB); this one has %d. Split it over several keys."
              .formatted(Entry.MAX_VALUE_BYTES, value.length));
    }
  }

  /** Writes a value, or for null deletes the key, and returns whether the condition was met. */
  boolean write(byte[] key, byte @Nullable [] value, Precondition condition);

  /** Deletes the range of {@link View#scan} in one commit, and returns how many entries went. */
  long deleteRange(byte[] low, byte @Nullable [] high);

  /** Waits until no other transaction is open, and keeps all other writers out until it ends. */
  default Turn begin() {
    return Objects.requireNonNull(tryBegin(Wait.FOREVER));
  }

  /** As {@link #begin}, but returns null once it has waited for so long. */
  @Nullable Turn tryBegin(Duration timeout);

  /** Lets a turn at the whole engine write to this index. */
  void join(Turn turn);

  /** Begins a load for {@link #load}, which the caller closes. */
  Load startLoad();

  /** Merges the load's entries in, atomically and durably. The turn goes on. */
  void load(Turn turn, Load load);

  void sync();

  void reorganize();

  void backup(Path target);

  void updateBackup(Path target);

  /** Moves a read-only index to the latest commit, and returns whether there was a new one. */
  boolean refresh();

  void verify();

  Statistics statistics();

  @Override
  void close();
}
