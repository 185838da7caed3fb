package io.github.isam4j.catalog;

import io.github.isam4j.engine.Engine;
import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.engine.Statistics;
import io.github.isam4j.engine.Turn;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.view.Batch;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.KeySpaceSize;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.Scan;
import io.github.isam4j.view.View;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds, creates and drops the indexes of a database. The definitions are entries of the engine
 * like any others, so each change is one commit, and opening reads none of them. Safe for any
 * number of threads.
 */
public final class Catalog {

  final Engine engine;
  private final ListenerGuard listener;

  /** In a read-only database, any index may change with each refresh, and at no other time. */
  private final Redefinitions refreshes = new Redefinitions();

  /** For the indexes to which somebody has a handle. Guarded by itself. */
  private final Map<KeySpace, WeakReference<NamedIndex.Shared>> inUse = new WeakHashMap<>();

  private record Measured(WeakReference<View> view, Statistics statistics) {}

  private volatile @Nullable Measured measured;

  public Catalog(Engine engine, ListenerGuard listener) {
    this.engine = engine;
    this.listener = listener;
  }

  /** In no order. */
  public List<String> names() {
    try (PinnedView hold = engine.views().hold()) {
      return definitions(hold.view(), CatalogKeys.DEFINITIONS).stream()
          .map(Definition::name)
          .toList();
    }
  }

  /** Returns a new handle. It waits for other writers only to create or to store a newer codec. */
  public NamedIndex open(String name, CodecNames.Policy codecs) {
    Definition stored = find(name);
    if (stored == null && engine.isReadOnly()) {
      throw new IncompatibleIndexException(
          "Expected an index or table '%s' in the database at %s, found none. Open the database for writing to create it."
              .formatted(name, engine.path()));
    }
    boolean fits =
        stored != null
            && (codecs.accept(stored.codecs(), engine.path()).equals(stored.codecs())
                || engine.isReadOnly());
    return handleTo(stored != null && fits ? stored : define(name, codecs), codecs);
  }

  /** As {@link #open}, but it changes nothing, and returns null where there is no such name. */
  public @Nullable NamedIndex openIfPresent(String name, CodecNames.Policy codecs) {
    Definition stored = find(name);
    if (stored == null) {
      return null;
    }
    codecs.accept(stored.codecs(), engine.path());
    return handleTo(stored, codecs);
  }

  /** Hands over a handle to each index that a view has. */
  public void forEachIn(View view, Consumer<NamedIndex> action) {
    definitions(view, CatalogKeys.DEFINITIONS)
        .forEach(definition -> action.accept(handleTo(definition, CodecNames.ANY)));
  }

  private NamedIndex handleTo(Definition definition, CodecNames.Policy codecs) {
    return new NamedIndex(this, definition, codecs, sharedOf(definition));
  }

  private Definition define(String name, CodecNames.Policy codecs) {
    listener.requireOutside();
    try (Turn turn = engine.begin()) {
      Definition stored = find(name); // Another thread may have been first.
      if (stored == null) {
        var created = new Definition(unusedNumber(), name, codecs.forNewIndex());
        writeHighestNumber(turn.use(), created.number());
        write(turn.use(), created);
        turn.commit();
        return created;
      }
      var next =
          new Definition(stored.number(), name, codecs.accept(stored.codecs(), engine.path()));
      if (!next.equals(stored)) {
        write(turn.use(), next);
        outdate(stored, turn::commit);
      }
      return next;
    }
  }

  private long unusedNumber() {
    try (PinnedView hold = engine.views().hold()) {
      long number = highestNumber(hold.view()) + 1;
      // Only damage leaves keys above the highest number. A new index must not inherit them.
      while (scan(hold.view(), CatalogKeys.allOf(number)).next() != null) {
        number++;
      }
      return number;
    }
  }

  /** Deletes an index with its definition, in one commit. Returns whether there was one. */
  public boolean drop(String name) {
    listener.requireOutside();
    try (Turn turn = engine.begin()) {
      Definition stored = find(name);
      if (stored != null) {
        KeySpace all = CatalogKeys.allOf(stored.number());
        try (PinnedView hold = engine.views().hold()) {
          turn.use().deleteRange(hold.view(), all, all.low(), all.high());
        }
        turn.use().put(stored.key(), null);
        outdate(stored, turn::commit);
      }
      return stored != null;
    }
  }

  /** Moves a read-only database to the latest commit, and returns whether there was a new one. */
  public boolean refresh() {
    try (var afterwards = new Cleanup()) {
      return engine.refresh(
          view -> {
            refreshes.begin();
            afterwards.addStep(refreshes::end);
          });
    }
  }

  private void outdate(Definition definition, Runnable change) {
    NamedIndex handle = handleTo(definition, CodecNames.ANY);
    try {
      handle.redefine(change);
    } finally {
      // A handle that is made meanwhile must get the same counter.
      Reference.reachabilityFence(handle);
    }
  }

  private NamedIndex.Shared sharedOf(Definition definition) {
    KeySpace space = definition.entries();
    synchronized (inUse) {
      WeakReference<NamedIndex.Shared> known = inUse.get(space);
      NamedIndex.Shared shared = known == null ? null : known.get();
      if (shared == null) {
        boolean writable = !engine.isReadOnly();
        var size = new KeySpaceSize(space, engine.views().view().position(), writable);
        shared = new NamedIndex.Shared(size, writable ? new Redefinitions() : refreshes);
        inUse.remove(space); // The key must be the object that the new value keeps reachable.
        inUse.put(space, new WeakReference<>(shared));
      }
      return shared;
    }
  }

  /**
   * Statistics cost a look at each cluster, and a tool asks each index for them. So in a read-only
   * database they are taken once for each view.
   */
  @SuppressWarnings("ReferenceEquality")
  Statistics statistics() {
    View view = engine.views().view();
    Measured known = measured;
    if (known == null || known.view.get() != view || !engine.isReadOnly()) {
      known = new Measured(new WeakReference<>(view), engine.statistics());
      measured = known;
    }
    return known.statistics;
  }

  private @Nullable Definition find(String name) {
    try (PinnedView hold = engine.views().hold()) {
      return definitions(hold.view(), CatalogKeys.definitionsNamed(name)).stream()
          .filter(definition -> definition.name().equals(name))
          .findAny()
          .orElse(null);
    }
  }

  /** What a view has in place of a definition, or null if it has no such index. */
  @Nullable Definition reread(View view, Definition definition) {
    byte[] stored = view.get(definition.key());
    return stored == null ? null : Definition.decode(definition.number(), stored, engine.path());
  }

  List<Definition> definitions(View view, KeySpace within) {
    List<Definition> found = new ArrayList<>();
    Scan scan = scan(view, within);
    for (Entry entry = scan.next(); entry != null; entry = scan.next()) {
      long number = CatalogKeys.numberOfDefinition(entry.copyKey(), engine.path());
      found.add(Definition.decode(number, entry.copyValue(), engine.path()));
    }
    return found;
  }

  private static Scan scan(View view, KeySpace space) {
    return view.scan(space.low(), space.high(), false);
  }

  long highestNumber(View view) {
    byte[] stored = view.get(CatalogKeys.HIGHEST_NUMBER);
    return stored == null ? 0 : CatalogKeys.decode(stored, 0, engine.path());
  }

  static void writeHighestNumber(Batch batch, long number) {
    batch.put(CatalogKeys.HIGHEST_NUMBER, CatalogKeys.encode(number));
  }

  /** Writes a definition and its spare. */
  static void write(Batch batch, Definition definition) {
    byte[] encoded = definition.encode();
    batch.put(definition.key(), encoded);
    batch.put(CatalogKeys.spareOf(definition.number()), encoded);
  }
}
