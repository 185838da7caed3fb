package io.github.isam4j.view;

import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.support.Wait;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The view that readers get, and all generations that are still held. It closes and deletes what
 * none of them needs any more; in a read-only index it only closes. No reader waits here, nor does
 * any of that work.
 */
public final class Generations implements ViewSource {
  private static final Logger LOG = LoggerFactory.getLogger(Generations.class);

  private final IndexContainer container;
  private final Executor background;
  private final Set<Generation> all = ConcurrentHashMap.newKeySet();

  /** Segments that a manifest or a generation has had, and that go once none has them. */
  private final Set<String> deletable = ConcurrentHashMap.newKeySet();

  private final Set<StoredView> storedViews = ConcurrentHashMap.newKeySet();
  private final ReentrantLock sweepLock = new ReentrantLock();

  /** Written under the append lock, or by the one thread that refreshes. */
  private volatile View latest;

  /** The durable manifest. */
  private volatile Manifest manifest;

  /** A step that is under way will read the log from here on. */
  private volatile long stepStart = Long.MAX_VALUE;

  /** As the manifest counts them, once readers have what it names. */
  private volatile long reorganizations;

  private volatile boolean closed;

  /** The same, for plain reads. A volatile read for each key and value slows a scan by a tenth. */
  private boolean plainClosed;

  public Generations(
      IndexContainer container, Manifest manifest, View latest, Executor background) {
    this.container = container;
    this.manifest = manifest;
    this.latest = latest;
    this.reorganizations = manifest.reorganizations();
    this.background = background;
    all.add(latest.generation);
  }

  @Override
  public View view() {
    requireOpen();
    return latest;
  }

  @Override
  public PinnedView hold() {
    while (true) {
      View view = view();
      if (view.generation.tryHold()) {
        return new PinnedView(this, view);
      }
    }
  }

  /** Holds a view whose generation the caller holds already. */
  PinnedView hold(View view) {
    view.generation.tryHold();
    return new PinnedView(this, view);
  }

  /**
   * Holds the latest view with its manifest. A writer goes through {@link Committer#holdStored}.
   */
  public StoredView holdStored() {
    Wait.lock(sweepLock, this::describeWait);
    try {
      var stored = new StoredView(this, manifest, hold());
      storedViews.add(stored);
      return stored;
    } finally {
      sweepLock.unlock();
    }
  }

  void release(StoredView stored) {
    storedViews.remove(stored);
    sweep();
  }

  public void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The index at " + container.path() + " is closed");
    }
  }

  void requireNoEarlierClose() {
    if (plainClosed) {
      requireOpen();
    }
  }

  public boolean isClosed() {
    return closed;
  }

  /** As {@link #view}, also while the index closes. */
  public View latest() {
    return latest;
  }

  public Manifest manifest() {
    return manifest;
  }

  public long reorganizations() {
    return reorganizations;
  }

  void countReorganizations() {
    reorganizations = manifest.reorganizations();
  }

  /** For long work that a listener hears of, and that a close stops. */
  public Progress progress(String task, long total, Progress.Listener listener) {
    return new Progress(
        task,
        total,
        (name, done, all) -> {
          listener.onProgress(name, done, all);
          requireOpen();
        });
  }

  void publish(View view) {
    latest = view;
  }

  /** Moves a read-only index to a view, whose generation the caller holds if it is a new one. */
  @SuppressWarnings("ReferenceEquality")
  void follow(Manifest stored, View view) {
    Generation old = latest.generation;
    if (stored == manifest && view.generation == old) {
      latest = view;
      return;
    }
    Wait.lock(sweepLock, this::describeWait);
    try {
      all.add(view.generation);
      manifest = stored;
      latest = view;
      countReorganizations();
      if (view.generation != old) {
        old.release();
      }
      sweep();
    } finally {
      sweepLock.unlock();
    }
  }

  public void notePublished(Manifest next) {
    Manifest old = manifest;
    manifest = next;
    deletable.addAll(old.segmentNames());
  }

  /**
   * Returns the view that a step starts from, and keeps the log after it until {@link #endStep}.
   */
  public View startStep() {
    stepStart = 0;
    View start = view();
    stepStart = start.position();
    return start;
  }

  public void endStep() {
    stepStart = Long.MAX_VALUE;
  }

  /** Registers a new generation, which the caller holds. */
  void add(Generation next) {
    all.add(next);
  }

  /** Called by the last reader of a generation. The background then closes and deletes segments. */
  void sweepSoon() {
    if (!closed) {
      try {
        background.execute(this::sweep);
      } catch (RuntimeException | OutOfMemoryError e) {
        LOG.debug("The unused segments of {} stay until the next step", container.path(), e);
      }
    }
  }

  /** Closes and deletes all that neither the manifest nor a held generation has. Never fails. */
  public void sweep() {
    Wait.lock(sweepLock, this::describeWait);
    try {
      if (!closed) {
        // In this order, lest a generation that shares with a dead one be missed as it is added.
        List<Generation> dead = all.stream().filter(generation -> !generation.isHeld()).toList();
        all.stream()
            .filter(generation -> !generation.keepsFiles())
            .forEach(generation -> deletable.addAll(namesOf(generation)));
        dead.forEach(all::remove);
        List<Generation> held = List.copyOf(all);
        close(dead, held);
        deleteUnused(held);
      }
    } finally {
      sweepLock.unlock();
    }
  }

  private void deleteUnused(List<Generation> held) {
    List<Generation> keeping = held.stream().filter(Generation::keepsFiles).toList();
    Set<String> unused = new HashSet<>(deletable);
    Manifest durable = manifest;
    Log log = latest.generation.log;
    long keptFrom =
        storedViews.stream()
            .mapToLong(stored -> stored.manifest().overflow().start())
            .reduce(
                Math.min(
                    Math.min(durable.overflow().start(), stepStart),
                    latest.generation.firstPosition()),
                Math::min);
    Predicate<OverflowSummary.Part> isRecent =
        part -> part.start() >= keptFrom || part.end() > keptFrom;
    List<String> dropped = log.dropUnless(isRecent.or(part -> hasRecordsIn(held, part)));
    deletable.addAll(dropped);
    unused.addAll(dropped);
    log.names().forEach(unused::remove);
    unused.addAll(log.namesUnless(isRecent.or(part -> hasRecordsIn(keeping, part))));
    unused.removeAll(durable.segmentNames());
    keeping.forEach(generation -> namesOf(generation).forEach(unused::remove));
    deletable.removeAll(unused);
    if (container.isOwned()) {
      container.deleteAll(new TreeSet<>(unused));
    }
  }

  private static boolean hasRecordsIn(List<Generation> generations, OverflowSummary.Part part) {
    return generations.stream()
        .flatMap(generation -> generation.allChains().stream())
        .anyMatch(
            chains -> chains.firstPosition() < part.end() && chains.lastPosition() >= part.start());
  }

  private static List<String> namesOf(Generation generation) {
    return generation.prime.summary().files().stream().map(FinishedSegment::name).toList();
  }

  /** A read that is under way keeps its page mapped, and the next one throws. */
  private static void close(Collection<Generation> generations, List<Generation> spared) {
    Set<AutoCloseable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    spared.forEach(generation -> seen.addAll(generation.resources()));
    try (var cleanup = new Cleanup()) {
      generations.forEach(
          generation -> generation.resources().stream().filter(seen::add).forEach(cleanup::add));
    }
  }

  /** Refuses all use from now on. */
  public void beginClose() {
    closed = true;
    plainClosed = true;
  }

  /** Closes every generation, whoever holds it. */
  public void closeAll() {
    Wait.lock(sweepLock, this::describeWait);
    try {
      beginClose();
      close(all, List.of());
    } finally {
      sweepLock.unlock();
    }
  }

  private String describeWait() {
    return "another thread to delete unused segments of the index at " + container.path();
  }
}
