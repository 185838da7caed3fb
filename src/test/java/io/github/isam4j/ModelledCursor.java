package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Operation.Bounds;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A cursor beside a copy of what it should show, whatever is written after its start. */
final class ModelledCursor implements AutoCloseable {
  private final Cursor<byte[], byte[]> cursor;
  private final NavigableMap<byte[], byte[]> entries;
  private Iterator<Map.Entry<byte[], byte[]>> rest;

  ModelledCursor(
      IndexView<byte[], byte[]> view,
      NavigableMap<byte[], byte[]> model,
      Bounds bounds,
      boolean reversed) {
    var within = new TreeMap<>(model);
    within.keySet().removeIf(key -> !bounds.contains(key));
    this.cursor = view.scan(reversed ? bounds.range().reversed() : bounds.range());
    this.entries = reversed ? within.descendingMap() : within;
    this.rest = entries.entrySet().iterator();
  }

  /** Moves so many times, or until it has passed the end. */
  void move(int count) {
    boolean moved = true;
    for (int i = 0; i < count && moved; i++) {
      moved = check(cursor.next());
    }
  }

  void seek(byte[] key) {
    rest = entries.tailMap(key, true).entrySet().iterator();
    check(cursor.seek(key));
  }

  private boolean check(boolean moved) {
    assertEquals(rest.hasNext(), moved);
    if (moved) {
      Map.Entry<byte[], byte[]> expected = rest.next();
      assertArrayEquals(expected.getKey(), cursor.key());
      assertArrayEquals(expected.getValue(), cursor.value());
    }
    return moved;
  }

  @Override
  public void close() {
    cursor.close();
  }
}
