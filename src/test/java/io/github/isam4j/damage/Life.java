package io.github.isam4j.damage;

import static java.util.stream.Collectors.toSet;

import io.github.isam4j.Durability;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.overflow.Recovery;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.view.Manifest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Takes an index of many small segments through all that the Reorganizer does, and keeps copies of
 * it on the way. The steps run in the caller's thread, so a seed always gives the same life.
 */
final class Life {
  private static final int KEY_COUNT = 1600;
  private static final int UNIT_BYTES = 256;

  /** What has just happened to an index, or is true of it. */
  enum Event {
    SPLIT,
    EXTENSION,
    COPY_STEP,
    DROPPED_SEGMENT,
    GAINED_LEVEL,
    LOST_LEVEL,
    MANY_AGES,
    RECORDS_FROM_DURING_A_STEP,
    RANGE_DELETE_IN_MANIFEST,
    RANGE_DELETE_AFTER_MANIFEST,
    ROLLED_LOG,
    KILLED_JUST_AFTER_ROLL,
    KILLED_LATER_AFTER_ROLL,
    CHECKPOINT,
    BOTH_FORMATS
  }

  /** A copy of the index. A killed one can lose its last commit without a change to its entries. */
  record Moment(Specimen specimen, Set<Event> events, boolean closed) {
    @Override
    public String toString() {
      return (closed ? "closed " : "killed ") + events;
    }
  }

  private final Specimen specimen;
  private final Random random;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final List<Moment> moments = new ArrayList<>();
  private final Map<Event, Integer> copies = new EnumMap<>(Event.class);
  private final Set<Event> events = EnumSet.noneOf(Event.class);
  private final int copiesPerEvent;
  private Manifest manifest;
  private boolean writesDuringSteps;

  private Life(Specimen specimen, long seed, int copiesPerEvent) {
    this.specimen = specimen;
    this.random = new Random(seed);
    this.copiesPerEvent = copiesPerEvent;
    specimen.reopen(
        options ->
            SmallSegments.of(options, UNIT_BYTES)
                .withAutomaticShape()
                .withPageSize(Specimen.PAGE_BYTES)
                .withDurability(Durability.SYNC)
                .withAutoReorganize(true)
                .withReorganizeThresholds(0.5, 0.5, 4 * UNIT_BYTES)
                .withReorganizeExecutor(tasks::add)
                .withProgressListener((task, done, total) -> duringStep()));
    this.manifest = specimen.image().manifest();
  }

  /** The life of a new index, and that of one which release 1.0.0 wrote. */
  static List<Moment> moments(long seed, int copiesPerEvent) {
    var fresh =
        new Life(new Specimen(seed, KEY_COUNT, IsamOptions.defaults()), seed, copiesPerEvent);
    fresh.live();
    var upgraded = new Life(Specimen.ofFormatOne("killed", KEY_COUNT), seed, copiesPerEvent);
    upgraded.append(0, KEY_COUNT / 4);
    upgraded.writeAmong(0, KEY_COUNT / 4, 20);
    upgraded.specimen.close();
    upgraded.moments.removeIf(moment -> !moment.events.contains(Event.BOTH_FORMATS));
    fresh.moments.addAll(upgraded.moments);
    return fresh.moments;
  }

  private void live() {
    append(0, KEY_COUNT);
    writeAmong(0, KEY_COUNT, 60);
    for (int round = 0; round < 4; round++) {
      int from = random.nextInt(KEY_COUNT - 200);
      writeAmong(from, from + 200, 60);
      deleteRange(from + 50, from + 70);
      writeAmong(from + 60, from + 63, 40);
    }
    deleteRange(KEY_COUNT / 10, KEY_COUNT - KEY_COUNT / 10);
    writeAmong(0, KEY_COUNT, 40);
    specimen.close();
  }

  private void append(int from, int to) {
    for (int number = from; number < to; number += 3) {
      specimen.put(Specimen.key(number));
      takeSteps(false);
    }
  }

  private void writeAmong(int from, int to, int commitCount) {
    for (int i = 0; i < commitCount; i++) {
      specimen.commit(1 + random.nextInt(4), from, to);
      takeSteps(random.nextBoolean());
    }
  }

  private void deleteRange(int from, int to) {
    specimen.deleteRange(from, to);
    events.add(Event.RANGE_DELETE_AFTER_MANIFEST);
    keepIfNew();
    takeSteps(true);
  }

  private void takeSteps(boolean withWrites) {
    if (!tasks.isEmpty()) {
      writesDuringSteps = withWrites;
      for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
        task.run();
      }
      writesDuringSteps = false;
      keepIfNew();
    } else if (manifest.overflow().next() != null && random.nextInt(8) == 0) {
      keepIfNew();
    }
  }

  /** A listener may not write itself. */
  private void duringStep() {
    noteChanges(specimen.image().manifest());
    if (writesDuringSteps && random.nextBoolean()) {
      CompletableFuture.runAsync(() -> specimen.commit(4), task -> new Thread(task).start()).join();
    }
  }

  private void noteChanges(Manifest next) {
    List<SegmentSummary> before = manifest.prime().segments();
    List<SegmentSummary> after = next.prime().segments();
    Set<ByteBuffer> lows = before.stream().map(Life::lowOf).collect(toSet());
    Set<String> names = manifest.segmentNames();
    for (int index = 1; after.size() > before.size() && index < after.size(); index++) {
      if (!lows.contains(lowOf(after.get(index)))) {
        boolean keptNeighbour = names.contains(after.get(index - 1).entries().name());
        events.add(keptNeighbour ? Event.EXTENSION : Event.SPLIT);
      }
    }
    note(Event.DROPPED_SEGMENT, after.size() < before.size());
    note(Event.GAINED_LEVEL, next.prime().levelCount() > manifest.prime().levelCount());
    note(Event.LOST_LEVEL, next.prime().levelCount() < manifest.prime().levelCount());
    note(
        Event.COPY_STEP,
        next.reorganizations() > manifest.reorganizations()
            && next.prime().files().equals(manifest.prime().files()));
    manifest = next;
  }

  private static ByteBuffer lowOf(SegmentSummary segment) {
    return ByteBuffer.wrap(segment.low());
  }

  private void keepIfNew() {
    Image image = specimen.image();
    noteChanges(image.manifest());
    List<SegmentSummary> segments = manifest.prime().segments();
    SegmentId next = manifest.overflow().next();
    boolean justRolled = next != null && image.size(next.name()) <= Recovery.ROLLED_OFFSET;
    note(Event.KILLED_JUST_AFTER_ROLL, justRolled);
    note(Event.KILLED_LATER_AFTER_ROLL, next != null && !justRolled);
    note(Event.ROLLED_LOG, manifest.overflow().parts().size() > 2);
    note(Event.CHECKPOINT, manifest.state().checkpoint() != null);
    note(Event.RANGE_DELETE_IN_MANIFEST, manifest.state().deleted().count() > 0);
    note(
        Event.MANY_AGES,
        segments.stream()
                .map(segment -> SegmentId.revisionOf(segment.entries().name()))
                .distinct()
                .count()
            > 5);
    note(Event.BOTH_FORMATS, segments.stream().map(SegmentSummary::counted).distinct().count() > 1);
    note(
        Event.RECORDS_FROM_DURING_A_STEP,
        manifest.state().chains().stream()
            .anyMatch(
                chains ->
                    chains.mergedPosition()
                        < Math.min(chains.chainedFrom(), manifest.state().position())));
    if (events.stream().anyMatch(event -> copies.getOrDefault(event, 0) < copiesPerEvent)) {
      events.forEach(event -> copies.merge(event, 1, Integer::sum));
      if (!justRolled) {
        specimen.rewriteAnEntry();
      }
      moments.add(new Moment(specimen.copy(), EnumSet.copyOf(events), false));
      events.removeAll(
          Set.of(
              Event.KILLED_JUST_AFTER_ROLL,
              Event.KILLED_LATER_AFTER_ROLL,
              Event.RANGE_DELETE_AFTER_MANIFEST));
      Specimen closed = specimen.copy().reopen();
      closed.rewriteAnEntry();
      moments.add(new Moment(closed.close(), EnumSet.copyOf(events), true));
    }
    events.clear();
  }

  private void note(Event event, boolean holds) {
    if (holds) {
      events.add(event);
    }
  }
}
