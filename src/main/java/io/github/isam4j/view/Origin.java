package io.github.isam4j.view;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Says of a backup that can be brought up to date which index it is a copy of.
 *
 * @param revision that of the manifest which the last update wrote. A writer that changes anything
 *     in the backup publishes a later one first.
 */
public record Origin(UUID indexId, long revision) {
  static void write(@Nullable Origin origin, ByteSink out) {
    out.writeVarint(origin == null ? 0 : origin.revision);
    if (origin != null) {
      out.writeLong(origin.indexId.getMostSignificantBits())
          .writeLong(origin.indexId.getLeastSignificantBits());
    }
  }

  static @Nullable Origin read(StreamReader in, long manifestRevision) {
    long revision = in.readVarint("a backup's revision", 0, manifestRevision);
    return revision == 0 ? null : new Origin(new UUID(in.readLong(), in.readLong()), revision);
  }
}
