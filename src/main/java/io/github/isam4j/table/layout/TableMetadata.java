package io.github.isam4j.table.layout;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.Tuple;
import io.github.isam4j.entry.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a table stores about itself, and the layout of that. */
public record TableMetadata(String keyCodecName, String recordCodecName, List<InvertedList> lists) {
  private static final byte[] CODECS_KEY = TableSpaces.METADATA.key(new byte[] {0});
  private static final Codec<Tuple> CODECS = Codec.tuple(Codec.STRING, Codec.STRING);

  private static final byte[] COUNT_KEY = TableSpaces.METADATA.key(new byte[] {1});

  private static final byte[] LIST_PREFIX = TableSpaces.METADATA.key(new byte[] {2});
  private static final Codec<Tuple> LIST = Codec.tuple(Codec.STRING, Codec.STRING, Codec.STRING);

  /** Returns null for a table whose creation was cut short, or whose metadata a salvage lost. */
  public static @Nullable TableMetadata read(IndexView<byte[], byte[]> view) {
    byte[] stored = view.get(CODECS_KEY);
    if (stored == null) {
      return null;
    }
    List<InvertedList> lists = new ArrayList<>();
    try (Cursor<byte[], byte[]> cursor = view.scan(Range.prefix(LIST_PREFIX))) {
      while (cursor.next()) {
        byte[] key = cursor.key();
        Tuple list = LIST.decode(cursor.value());
        lists.add(
            new InvertedList(
                Codec.INT.decode(Arrays.copyOfRange(key, LIST_PREFIX.length, key.length)),
                list.get(0, String.class),
                InvertedList.Kind.valueOf(list.get(1, String.class).toUpperCase(Locale.ROOT)),
                list.get(2, String.class)));
      }
    }
    Tuple codecs = CODECS.decode(stored);
    return new TableMetadata(codecs.get(0, String.class), codecs.get(1, String.class), lists);
  }

  public void write(BiConsumer<byte[], byte[]> put) {
    put.accept(CODECS_KEY, CODECS.encode(Tuple.of(keyCodecName, recordCodecName)));
    for (InvertedList list : lists) {
      put.accept(
          keyOf(list), LIST.encode(Tuple.of(list.name(), list.kind().label(), list.codecName())));
    }
  }

  public static byte[] keyOf(InvertedList list) {
    return Keys.concat(LIST_PREFIX, Codec.INT.encode(list.id()));
  }

  public static long readCount(Function<byte[], byte @Nullable []> get) {
    byte[] stored = get.apply(COUNT_KEY);
    return stored == null ? 0 : Codec.LONG.decode(stored);
  }

  public static void writeCount(long recordCount, BiConsumer<byte[], byte[]> put) {
    put.accept(COUNT_KEY, Codec.LONG.encode(recordCount));
  }

  public @Nullable InvertedList find(String name) {
    return lists.stream().filter(list -> list.name().equals(name)).findAny().orElse(null);
  }

  public InvertedList require(String name) {
    InvertedList list = find(name);
    if (list == null) {
      throw new IllegalArgumentException(
          "The table has no secondary key '" + name + "', only " + names());
    }
    return list;
  }

  public List<String> names() {
    return lists.stream().map(InvertedList::name).toList();
  }
}
