package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.table.layout.InvertedList;
import io.github.isam4j.table.layout.TableMetadata;
import io.github.isam4j.table.layout.TableSpaces;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Holds what an application declares at open against what the table has stored. */
record SchemaMatch(TableStore store, TableMetadata stored) {
  static void checkNames(List<? extends SecondaryKey<?, ?>> declared) {
    Set<String> names = new HashSet<>();
    for (SecondaryKey<?, ?> key : declared) {
      if (!names.add(key.name())) {
        throw new IllegalArgumentException("Two secondary keys are named '" + key.name() + "'");
      }
    }
  }

  void checkCodecs(Codec<?> keys, Codec<?> records) {
    if (!keys.name().equals(stored.keyCodecName())) {
      throw refusal(
          "has the key codec %s, not %s. Open it with that.", stored.keyCodecName(), keys.name());
    } else if (!records.canRead(stored.recordCodecName())) {
      throw refusal(
          "has the record codec %s, which %s cannot read. Open it with that.",
          stored.recordCodecName(), records.name());
    }
  }

  /** For a table that is open, while another handle may have changed what is stored. */
  void checkStillFits(Schema<?, ?> schema) {
    checkCodecs(schema.keys(), schema.records());
    List<InvertedList> own = schema.metadata().lists();
    if (!stored.lists().containsAll(own)
        || (!store.isReadOnly() && stored.lists().size() > own.size())) {
      throw refusal(
          "has had its secondary keys changed since this handle was made, and now has %s. Open it again with those.",
          stored.names());
    }
  }

  /** Gives each declared key its stored list, or a new one. */
  <R> List<BoundKey<R>> bind(List<SecondaryKey<R, ?>> declared, boolean isEmpty, int maxKeyBytes) {
    BitSet usedIds = new BitSet();
    for (InvertedList list : stored.lists()) {
      usedIds.set(list.id());
      if (!store.isReadOnly()
          && declared.stream().noneMatch(key -> key.name().equals(list.name()))) {
        throw refusal(
            "has the secondary key '%s', which writes would leave stale. Declare it, or remove it with %s.",
            list.name(), store.dropMethod());
      }
    }
    List<BoundKey<R>> bound = new ArrayList<>();
    for (SecondaryKey<R, ?> key : declared) {
      InvertedList existing = stored.find(key.name());
      InvertedList list = key.storedAs(existing != null ? existing.id() : usedIds.nextClearBit(0));
      usedIds.set(list.id());
      if (existing != null && !existing.equals(list)) {
        throw refusal(
            "has the secondary key '%s' as %s, not %s. To change it, first remove it with %s.",
            list.name(), existing.definition(), list.definition(), store.dropMethod());
      } else if (existing == null && store.isReadOnly() && !isEmpty) {
        throw refusal(
            "has no secondary key '%s'. Open it for writing once to build that.", list.name());
      } else if (list.id() > TableSpaces.MAX_LIST_ID) {
        throw new IllegalArgumentException(
            "A table has at most " + (TableSpaces.MAX_LIST_ID + 1) + " secondary keys");
      }
      bound.add(new BoundKey<>(key, list, maxKeyBytes));
    }
    return bound;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private IncompatibleIndexException refusal(String format, Object... arguments) {
    return new IncompatibleIndexException(store.describe() + " " + format.formatted(arguments));
  }
}
