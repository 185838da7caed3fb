package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.IncompatibleIndexException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.TaskId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store leaves alone another store that it finds at its path. */
final class StoreOwnerTest extends StoreFixture {
  /** Leaves a dirty store, which its owner would empty under exactly-once. */
  private Path leaveDirtyStore() {
    var store = open(context());
    store.commit(Map.of(CHANGELOG, 7L));
    store.put(key("a"), bytes("1"));
    store.close();
    return context().stateDir().toPath().resolve(NAME);
  }

  private void assertRefusedAndWhole(String found, Executable opening) {
    String message = assertThrows(ProcessorStateException.class, opening).getMessage();
    assertTrue(message.contains("found " + found), message);
    var store = open(context());
    assertEquals(List.of("a=1"), drain(store.all()));
    assertEquals(7L, store.committedOffset(CHANGELOG));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void neitherEmptiesNorUpgradesAStoreOfAnotherName(boolean exactlyOnce) throws IOException {
    Path store = leaveDirtyStore();
    Files.createSymbolicLink(store.resolveSibling("other"), store);
    var context = exactlyOnce ? context().exactlyOnce() : context();
    assertRefusedAndWhole(
        "test/counts/0", () -> open(context, IsamStores.timestampedKeyValueStore("other")));
  }

  @Test
  void refusesTheStoreOfAnotherPartition() {
    leaveDirtyStore();
    assertRefusedAndWhole(
        "test/counts/0", () -> open(context().exactlyOnce().inTask(new TaskId(0, 1))));
  }

  @Test
  void goesOnWhenItsTaskIsRenumbered() {
    leaveDirtyStore();
    assertEquals(List.of("a=1"), drain(open(context().inTask(new TaskId(5, 0))).all()));
  }

  @Test
  void judgesAStoreWithoutAnOwnerByItsOffsets() {
    Path store = leaveDirtyStore();
    try (var index = IsamIndex.open(store, Codec.BYTES, Codec.BYTES)) {
      assertTrue(index.delete(StoredKeys.OWNER));
    }
    assertRefusedAndWhole(
        "the store of [counts-changelog-0]",
        () -> open(context().exactlyOnce().inTask(new TaskId(0, 1))));

    var other = new StoreOwner("test", "other", 0, "other-changelog");
    other.requireAdoptable(Set.of(CHANGELOG), false, store);
    assertThrows(
        IncompatibleIndexException.class,
        () -> other.requireAdoptable(Set.of(CHANGELOG), true, store));
  }
}
