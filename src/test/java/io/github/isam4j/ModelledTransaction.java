package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Operation.Bounds;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;

/** The ordered reads and the range deletes of a transaction, at random, beside its model. */
final class ModelledTransaction {
  private final Transaction<byte[], byte[]> transaction;
  private final NavigableMap<byte[], byte[]> model;
  private final ViewChecks checks;
  private final Random random;
  private final Runnable reorganize;
  private final List<ModelledCursor> cursors = new ArrayList<>();

  /** The caller makes the transaction's other writes, and has the model follow them. */
  ModelledTransaction(
      Transaction<byte[], byte[]> transaction,
      NavigableMap<byte[], byte[]> model,
      Random random,
      Runnable reorganize) {
    this.transaction = transaction;
    this.model = model;
    this.checks = new ViewChecks(transaction, model);
    this.random = random;
    this.reorganize = reorganize;
  }

  void actNear(byte[] key) {
    int reach = random.nextInt(random.nextInt(8) == 0 ? 500 : 30);
    byte[] high = model.tailMap(key).keySet().stream().skip(reach).findFirst().orElse(null);
    byte[] low = random.nextInt(40) == 0 ? null : key;
    var bounds = new Bounds(low, random.nextBoolean(), high, random.nextBoolean(), false);
    switch (random.nextInt(12)) {
      case 0, 1, 2 -> deleteRange(bounds);
      case 3, 4 -> checks.lookAround(key);
      case 5 -> checks.scan(bounds);
      case 6 -> cursors.add(new ModelledCursor(transaction, model, bounds, random.nextBoolean()));
      case 7 -> cursors.forEach(cursor -> cursor.move(reach));
      case 8 -> cursors.forEach(cursor -> cursor.seek(key));
      case 9 -> deleteWhileScanning(bounds);
      case 10 -> poll(reach % 30, random.nextBoolean());
      default -> {
        if (random.nextInt(8) == 0) {
          reorganize.run();
        }
      }
    }
  }

  private void deleteRange(Bounds bounds) {
    List<byte[]> doomed = model.keySet().stream().filter(bounds::contains).toList();
    doomed.forEach(model::remove);
    assertEquals(doomed.size(), transaction.deleteRange(bounds.range()));
    checks.lookUp(doomed);
  }

  private void deleteWhileScanning(Bounds bounds) {
    try (var cursor = transaction.scan(bounds.range())) {
      while (cursor.next()) {
        assertTrue(transaction.delete(cursor.key()));
      }
    }
    model.keySet().removeIf(bounds::contains);
  }

  private void poll(int count, boolean fromTheEnd) {
    for (int i = 0; i < count && !model.isEmpty(); i++) {
      var expected = fromTheEnd ? model.pollLastEntry() : model.pollFirstEntry();
      ViewChecks.assertSameEntry(expected, fromTheEnd ? transaction.last() : transaction.first());
      assertTrue(transaction.delete(expected.getKey()));
    }
  }

  /** To be called before the transaction ends. */
  void finish() {
    checks.scan(ViewChecks.EVERYTHING);
    for (ModelledCursor cursor : cursors) {
      cursor.move(Integer.MAX_VALUE);
      cursor.close();
    }
  }
}
