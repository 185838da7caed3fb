package io.github.isam4j.catalog;

import io.github.isam4j.engine.Engine;
import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.engine.Settings;
import io.github.isam4j.engine.Turn;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.View;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Holds a catalog against the keys that its database has. A verification requires that they agree.
 * A salvage may have lost any part of either, and makes them agree.
 */
public final class CatalogCheck {
  private static final CodecNames UNKNOWN_CODECS = new CodecNames("bytes", "bytes");

  /** An index as a salvage has left it. */
  public record Salvaged(KeySpace entries, long entryCount) {}

  private record Fault(String problem, Consumer<Batch> remedy) {}

  private final Catalog catalog;
  private final Path path;
  private final View view;
  private final List<Definition> listed;

  /** What the catalog ought to have: a definition for each number in use, and no name twice. */
  private final NavigableMap<Long, Definition> sound = new TreeMap<>();

  /** The caller holds the view. */
  private CatalogCheck(Catalog catalog, View view) {
    this.catalog = catalog;
    this.path = catalog.engine.path();
    this.view = view;
    this.listed = catalog.definitions(view, CatalogKeys.DEFINITIONS);
    listed.forEach(definition -> sound.put(definition.number(), definition));
    addUnlisted();
    makeNamesUnique();
  }

  /** Throws at the first fault. The caller holds the view. */
  public static void verify(Catalog catalog, View view) {
    List<Fault> faults = new CatalogCheck(catalog, view).faults();
    if (!faults.isEmpty()) {
      throw new CorruptIndexException(
          catalog.engine.path().toString(), -1, faults.get(0).problem + "; a salvage mends that");
    }
  }

  /** Mends the catalog of the database that a salvage has written, and returns its indexes. */
  public static Map<String, Salvaged> mend(Path path, Settings settings) {
    try (Engine engine = Engine.open(path, CodecNames.ANY, settings);
        PinnedView hold = engine.views().hold()) {
      var catalog = new Catalog(engine, new ListenerGuard(settings.listener()));
      var check = new CatalogCheck(catalog, hold.view());
      for (Fault fault : check.faults()) {
        try (Turn turn = engine.begin()) {
          fault.remedy.accept(turn.use());
          turn.commit();
        }
      }
      Map<String, Salvaged> indexes = new HashMap<>();
      for (Definition definition : check.sound.values()) {
        KeySpace entries = definition.entries();
        long entryCount = hold.view().count(entries.low(), entries.high());
        indexes.put(definition.name(), new Salvaged(entries, entryCount));
      }
      return indexes;
    }
  }

  /** Looks at the first key of each index, which is its spare definition unless that is lost. */
  private void addUnlisted() {
    for (byte[] from = CatalogKeys.allOf(1).low(); from != null; ) {
      Entry first = view.scan(from, null, false).next();
      if (first == null) {
        return;
      }
      long number = CatalogKeys.decode(first.copyKey(), 0, path);
      if (!sound.containsKey(number)) {
        sound.put(
            number,
            first.compareKeyTo(CatalogKeys.spareOf(number)) == 0
                ? Definition.decode(number, first.copyValue(), path)
                : new Definition(number, "salvaged-" + number, UNKNOWN_CODECS));
      }
      from = CatalogKeys.allOf(number).high();
    }
  }

  /** Where a drop was lost, the newer index keeps the name. */
  private void makeNamesUnique() {
    Set<String> taken = new HashSet<>();
    sound
        .descendingMap()
        .replaceAll(
            (number, definition) -> {
              String name = definition.name();
              while (!taken.add(name)) {
                name += "-salvaged-" + number;
              }
              return new Definition(number, name, definition.codecs());
            });
  }

  private List<Fault> faults() {
    List<Fault> faults = new ArrayList<>();
    if (!sound.isEmpty() && sound.lastKey() > catalog.highestNumber(view)) {
      faults.add(
          new Fault(
              "the catalog does not know the number of the newest index",
              batch -> Catalog.writeHighestNumber(batch, sound.lastKey())));
    }
    for (Definition definition : listed) {
      if (!definition.equals(sound.get(definition.number()))) {
        faults.add(
            new Fault(
                "'" + definition.name() + "' has the name or the number of another index",
                batch -> batch.put(definition.key(), null)));
      }
    }
    for (Definition definition : sound.values()) {
      byte[] encoded = definition.encode();
      if (!Arrays.equals(encoded, view.get(definition.key()))
          || !Arrays.equals(encoded, view.get(CatalogKeys.spareOf(definition.number())))) {
        faults.add(
            new Fault(
                "a definition of '" + definition.name() + "' is missing, or differs from its spare",
                batch -> Catalog.write(batch, definition)));
      }
    }
    return faults;
  }
}
