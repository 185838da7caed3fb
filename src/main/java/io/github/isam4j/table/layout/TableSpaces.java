package io.github.isam4j.table.layout;

import io.github.isam4j.Codec;
import io.github.isam4j.Range;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.view.CodecNames;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The key spaces of a table's index. This file assigns every prefix. */
public final class TableSpaces {
  /** Both codecs of a table's index. */
  public static final Codec<byte[]> CODEC =
      Codec.of(CodecNames.OF_TABLE, bytes -> bytes, bytes -> bytes);

  public static final KeySpace METADATA = KeySpace.ALL.part((byte) 0);
  public static final KeySpace RECORDS = KeySpace.ALL.part((byte) 1);
  private static final KeySpace INVERTED_LISTS = KeySpace.ALL.part((byte) 2);

  public static final int MAX_LIST_ID = 0xFFFF;

  private TableSpaces() {}

  static KeySpace ofList(int id) {
    return INVERTED_LISTS.part((byte) (id >> Byte.SIZE), (byte) id);
  }

  public static Range<byte[]> all(KeySpace space) {
    return Range.prefix(space.low());
  }

  /** Turns bounds within a space, as {@link Range} encodes them, into a range of the index. */
  static Range<byte[]> range(KeySpace space, byte[] low, byte @Nullable [] high, boolean reversed) {
    Range<byte[]> range =
        Range.closedOpen(space.key(low), Objects.requireNonNull(space.high(high)));
    return reversed ? range.reversed() : range;
  }
}
