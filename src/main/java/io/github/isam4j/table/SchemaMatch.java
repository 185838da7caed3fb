package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.table.layout.InvertedList;
import io.github.isam4j.table.layout.KeySpace;
import io.github.isam4j.table.layout.TableMetadata;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Holds what an application declares at open against what the table has stored. */
record SchemaMatch(Path directory, TableMetadata stored, boolean readOnly) {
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

  /** Gives each declared key its stored list, or a new one. */
  <R> List<BoundKey<R>> bind(List<SecondaryKey<R, ?>> declared, boolean isEmpty, int maxKeyBytes) {
    BitSet usedIds = new BitSet();
    for (InvertedList list : stored.lists()) {
      usedIds.set(list.id());
      if (!readOnly && declared.stream().noneMatch(key -> key.name().equals(list.name()))) {
        throw refusal(
            "has the secondary key '%s', which writes would leave stale. Declare it, or remove it with IsamTable.dropSecondaryKey.",
            list.name());
      }
    }
    List<BoundKey<R>> bound = new ArrayList<>();
    for (SecondaryKey<R, ?> key : declared) {
      InvertedList existing = stored.find(key.name());
      InvertedList list = key.storedAs(existing != null ? existing.id() : usedIds.nextClearBit(0));
      usedIds.set(list.id());
      if (existing != null && !existing.equals(list)) {
        throw refusal(
            "has the secondary key '%s' as %s, not %s. To change it, first remove it with IsamTable.dropSecondaryKey.",
            list.name(), existing.definition(), list.definition());
      } else if (existing == null && readOnly && !isEmpty) {
        throw refusal(
            "has no secondary key '%s'. Open it for writing once to build that.", list.name());
      } else if (list.id() > KeySpace.MAX_LIST_ID) {
        throw new IllegalArgumentException(
            "A table has at most " + (KeySpace.MAX_LIST_ID + 1) + " secondary keys");
      }
      bound.add(new BoundKey<>(key, list, maxKeyBytes));
    }
    return bound;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private IncompatibleIndexException refusal(String format, Object... arguments) {
    return new IncompatibleIndexException(
        "The table at " + directory + " " + format.formatted(arguments));
  }
}
