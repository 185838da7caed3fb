package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.compression.StoredDictionary;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.storage.Container;
import io.github.isam4j.view.Manifest;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Counts what an index goes through, by comparing each manifest with the one before it. So a test
 * can show that its faults have met each kind of change.
 */
final class Census {
  enum Event {
    /** A step rewrites some segments, and keeps others. */
    PARTIAL_STEP,
    SPLIT,
    EXTENSION_SEGMENT,
    COPY_STEP,
    DROPPED_SEGMENT,
    ROLL,
    CHECKPOINT,
    /** A manifest has a range delete that no step has merged yet. */
    RANGE_DELETE,
    /** A manifest names a segment that was written while entries were added to a loader. */
    SORTED_LOAD,
    WRITE_DURING_STEP,
    WRITE_BETWEEN_MANIFEST_AND_SWITCH,
    WRITE_BETWEEN_MANIFEST_AND_ROLL,
    GAINED_LEVEL,
    LOST_LEVEL,
    NEW_DICTIONARY,
    /** A new segment is coded with a dictionary that the index had before. */
    SHARED_DICTIONARY,
    DROPPED_DICTIONARY
  }

  private final Map<Event, Integer> counts = new EnumMap<>(Event.class);

  /** Returns an observer for the steps of one client. */
  Consumer<Step> observerOf(Client client) {
    return new Observer(client);
  }

  /** Runs a workload undisturbed, and shows another observer its steps too. */
  void run(Workload workload, SimulatedFileSystem disk, Consumer<Step> other) {
    Client client = workload.newClient(disk, 1);
    disk.beforeEachStep(observerOf(client).andThen(other));
    workload.run(client);
  }

  void requireEachEvent() {
    assertEquals(EnumSet.allOf(Event.class), counts.keySet(), this::toString);
  }

  @Override
  public String toString() {
    return counts.toString();
  }

  private void count(Event event, boolean occurs) {
    if (occurs) {
      counts.merge(event, 1, Integer::sum);
    }
  }

  private final class Observer implements Consumer<Step> {
    private final Client client;
    private final Set<String> writtenByLoader = new HashSet<>();
    private Manifest manifest;
    private boolean renamed;

    // What a write of another thread would be if it came before the publisher's next step.
    private Event ifWritten;
    private Thread publisher;

    Observer(Client client) {
      this.client = client;
    }

    @Override
    public void accept(Step step) {
      if (!step.kind().writes()) {
        return;
      }
      count(ifWritten, ifWritten != null && !Thread.currentThread().equals(publisher));
      ifWritten = null;
      if (client.isAddingToLoader()) {
        writtenByLoader.add(step.name());
      }
      if (renamed) {
        // Reading a copy takes no step of the client's disk.
        Container copy = client.disk.afterKill().open(Client.PATH);
        var next = (Manifest) FormatOneManifest.readEither(copy, SegmentId.MANIFEST);
        if (manifest != null) {
          compare(manifest, next);
        }
        manifest = next;
        publisher = Thread.currentThread();
      }
      renamed = step.kind() == Step.Kind.RENAME;
    }

    private void compare(Manifest old, Manifest next) {
      SegmentId rolledInto = next.overflow().next();
      if (rolledInto != null && !rolledInto.equals(old.overflow().next())) {
        count(Event.ROLL, true);
        ifWritten = Event.WRITE_BETWEEN_MANIFEST_AND_ROLL;
      }
      count(Event.CHECKPOINT, next.state().checkpointPosition() > old.state().checkpointPosition());
      count(Event.RANGE_DELETE, next.state().deleted().count() > old.state().deleted().count());
      count(Event.GAINED_LEVEL, next.prime().levelCount() > old.prime().levelCount());
      count(Event.LOST_LEVEL, next.prime().levelCount() < old.prime().levelCount());
      if (!next.prime().files().equals(old.prime().files())) {
        compareSegments(old, next);
        ifWritten = Event.WRITE_BETWEEN_MANIFEST_AND_SWITCH;
      } else if (next.reorganizations() > old.reorganizations()) {
        count(Event.COPY_STEP, next.state().position() > old.state().position());
      }
    }

    private void compareSegments(Manifest old, Manifest next) {
      List<SegmentSummary> before = old.prime().segments();
      List<SegmentSummary> after = next.prime().segments();
      List<SegmentSummary> added = after.stream().filter(one -> !isIn(one, before)).toList();
      List<StoredDictionary> known = old.prime().dictionaries();
      count(Event.NEW_DICTIONARY, !known.containsAll(next.prime().dictionaries()));
      count(Event.DROPPED_DICTIONARY, !next.prime().dictionaries().containsAll(known));
      count(
          Event.SHARED_DICTIONARY,
          added.stream()
              .flatMap(one -> one.coding().dictionaries().stream())
              .anyMatch(known::contains));
      count(Event.PARTIAL_STEP, !added.isEmpty() && added.size() < after.size());
      count(Event.DROPPED_SEGMENT, added.isEmpty() && after.size() < before.size());
      for (int i = 0; i < before.size(); i++) {
        byte[] low = before.get(i).low();
        byte[] high = i + 1 < before.size() ? before.get(i + 1).low() : null;
        long successors =
            added.stream()
                .filter(one -> !Keys.isBelow(one.low(), low) && Keys.isBelow(one.low(), high))
                .count();
        boolean isKept = isIn(before.get(i), after);
        count(Event.EXTENSION_SEGMENT, isKept && successors > 0);
        count(Event.SPLIT, !isKept && before.get(i).entryCount() > 0 && successors > 1);
      }
      count(
          Event.SORTED_LOAD,
          added.stream().anyMatch(one -> writtenByLoader.contains(one.entries().name())));
      count(
          Event.WRITE_DURING_STEP,
          added.stream()
              .map(one -> next.state().chains().get(after.indexOf(one)))
              .anyMatch(chains -> chains.mergedPosition() < next.state().position()));
    }
  }

  private static boolean isIn(SegmentSummary segment, List<SegmentSummary> all) {
    return all.stream().anyMatch(other -> other.entries().equals(segment.entries()));
  }
}
