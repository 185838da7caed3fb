package io.github.isam4j.format;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The segments that one piece of work creates. Closing this deletes all that the work has not
 * handed over to a manifest. For one thread at a time.
 */
public final class NewSegments implements AutoCloseable {
  private final IndexContainer container;
  private final int pageBytes;
  private final Set<String> names = new LinkedHashSet<>();

  public NewSegments(IndexContainer container, int pageBytes) {
    this.container = container;
    this.pageBytes = pageBytes;
  }

  public IndexContainer container() {
    return container;
  }

  public int pageBytes() {
    return pageBytes;
  }

  public SegmentWriter create(String kind) {
    return create(container.newId(kind, pageBytes));
  }

  /** Starts a segment that no manifest will name. */
  public SegmentWriter createTemporary() {
    return create(SegmentId.run(pageBytes));
  }

  private SegmentWriter create(SegmentId id) {
    names.add(id.name());
    return container.create(id);
  }

  /** Writes a whole segment, and syncs it. */
  public FinishedSegment write(String kind, Consumer<SegmentWriter> content) {
    try (SegmentWriter out = create(kind)) {
      content.accept(out);
      return out.finishAndSync();
    }
  }

  /** Leaves the segments of these names to the caller, who from now on deletes them. */
  public void handOver(Collection<String> kept) {
    kept.forEach(names::remove);
  }

  /** Never fails. */
  @Override
  public void close() {
    container.deleteAll(List.copyOf(names));
    names.clear();
  }
}
