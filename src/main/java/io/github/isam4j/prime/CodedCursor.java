package io.github.isam4j.prime;

import io.github.isam4j.compression.CodedValue;
import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link ClusterCursor} for clusters whose values are coded. It reads their groups
 * into an entry of its own, and gives the cursor's entry the key and a value that decodes on
 * demand.
 */
final class CodedCursor {
  private final Entry entry;
  private final Entry stored = new Entry();
  private final GroupReader reader;
  private final GroupCursor groups;
  private @Nullable CodedValue value;

  CodedCursor(ReadBuffer buffer, Entry entry) {
    this.entry = entry;
    this.reader = new GroupReader(buffer, stored);
    this.groups = new GroupCursor(reader, stored);
  }

  /** Comes before it enters a cluster. */
  void use(DictionaryHandle dictionary, ClusterTable table, int slot) {
    value = new CodedValue(dictionary, stored, table.entries::corrupt, table.startOf(slot));
  }

  /** See {@link GroupCursor#enterNear}. */
  boolean enterNear(ClusterTable table, int slot, byte @Nullable [] key) {
    return show(groups.enterNear(table, slot, key));
  }

  /** See {@link GroupCursor#seekBelow}. */
  boolean seekBelow(ClusterTable table, int slot, byte @Nullable [] key) {
    return show(groups.seekBelow(table, slot, key));
  }

  boolean next() {
    return show(reader.next());
  }

  boolean previous() {
    return show(groups.previous());
  }

  private boolean show(boolean found) {
    if (found && value != null) {
      entry.replaceKeyFrom(0, stored.keyArray(), 0, stored.keyLength());
      value.decodeInto(entry);
    }
    return found;
  }
}
