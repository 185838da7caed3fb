package io.github.isam4j.simulation;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A container's names: as they show, and as they were last synced. Guarded by the file system. */
final class SimulatedDirectory {
  /** A creation has no {@code from}, and a delete no {@code to}. */
  private record Change(@Nullable String from, @Nullable String to, SimulatedFile file) {
    void applyTo(Map<String, SimulatedFile> names) {
      if (from != null) {
        names.remove(from, file);
      }
      if (to != null) {
        names.put(to, file);
      }
    }
  }

  final SortedMap<String, SimulatedFile> files;
  private final SortedMap<String, SimulatedFile> synced;
  private final List<Change> unsynced = new ArrayList<>();

  /** A drop is never synced, so a power loss may bring the container back. */
  boolean dropped;

  boolean locked;

  SimulatedDirectory() {
    this(new TreeMap<>());
  }

  private SimulatedDirectory(SortedMap<String, SimulatedFile> synced) {
    this.synced = synced;
    this.files = new TreeMap<>(synced);
  }

  void change(@Nullable String from, @Nullable String to, SimulatedFile file) {
    var change = new Change(from, to, file);
    change.applyTo(files);
    unsynced.add(change);
  }

  void sync() {
    unsynced.forEach(change -> change.applyTo(synced));
    unsynced.clear();
  }

  long sizeBytes() {
    return files.values().stream().mapToLong(SimulatedFile::size).sum();
  }

  SimulatedDirectory afterKill() {
    var copies = new IdentityHashMap<SimulatedFile, SimulatedFile>();
    var names = new TreeMap<>(synced);
    names.replaceAll((name, file) -> copies.computeIfAbsent(file, SimulatedFile::afterKill));
    var copy = new SimulatedDirectory(names);
    for (Change change : unsynced) {
      copy.change(
          change.from, change.to, copies.computeIfAbsent(change.file, SimulatedFile::afterKill));
    }
    copy.dropped = dropped;
    return copy;
  }

  /** Each change since the last sync has happened or not, whatever became of the others. */
  SimulatedDirectory afterPowerLoss(Random random) {
    var names = new TreeMap<>(synced);
    double[] lossRates = {0, 1 / (1.0 + unsynced.size()), 0.5, 0.5, 1};
    double lossRate = lossRates[random.nextInt(lossRates.length)];
    for (Change change : unsynced) {
      if (random.nextDouble() >= lossRate) {
        change.applyTo(names);
      }
    }
    List<SimulatedFile> all = new ArrayList<>(names.values());
    names.replaceAll(
        (name, file) -> file.afterPowerLoss(random, all.get(random.nextInt(all.size()))));
    var copy = new SimulatedDirectory(names);
    copy.dropped = dropped && random.nextBoolean();
    return copy;
  }
}
