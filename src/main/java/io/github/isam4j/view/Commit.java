package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.overflow.Frame;
import io.github.isam4j.overflow.OverflowRecord;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns writes into the records of one frame. A key may be written once. For one thread. */
public final class Commit implements AutoCloseable {
  private final View before;
  private final Frame frame;

  /** The view must be its generation's latest. */
  public Commit(View before) {
    this.before = before;
    this.frame = before.overflow().appender().begin();
  }

  public View before() {
    return before;
  }

  /**
   * Writes a value, or for null deletes the key, and returns whether the condition was met. Every
   * write looks its key up first, which is what keeps the size exact.
   */
  public boolean write(byte[] key, byte @Nullable [] value, Precondition condition) {
    int cluster = before.prime().clusterOf(key);
    OverflowRecord older = before.overflow().find(cluster, key, before.state());
    Entry present = older == null ? before.prime().find(cluster, key) : older.value();
    if (!condition.isMet(present != null)) {
      return false;
    }
    frame.add(cluster, key, value, older, present);
    return true;
  }

  public void write(Batch batch) {
    List<Batch.Write> writes = batch.writes();
    before.findAll(
        writes.stream().map(write -> write.key).toList(),
        true,
        (index, cluster, older, present) ->
            frame.add(cluster, writes.get(index).key, writes.get(index).value, older, present));
  }

  /** Returns the view that has the writes. */
  public View finish() {
    return new View(before.generation, frame.commit());
  }

  @Override
  public void close() {
    frame.close();
  }
}
