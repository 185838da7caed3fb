package io.github.isam4j.kafka;

import io.github.isam4j.error.IncompatibleIndexException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/**
 * What a store knows about its entries. It lies in the same index, so the two change atomically.
 * {@code docs/kafka-streams.md} gives the layout.
 *
 * @param dirty whether the index holds writes that came after the last commit
 * @param offsets how far into its changelog the store was at that commit
 * @param position how far into its inputs; never changed once it is here
 * @param layout null for a key-value store
 * @param streamTime the latest time of any entry that a window or session store has had, or -1
 */
record Checkpoint(
    ValueFormat format,
    boolean dirty,
    Map<TopicPartition, Long> offsets,
    Position position,
    @Nullable TimeLayout layout,
    long streamTime) {
  private static final int VERSION = 1;

  static Checkpoint empty(StoreSpec spec) {
    return new Checkpoint(
        spec.format(), false, Map.of(), Position.emptyPosition(), spec.layout(), -1);
  }

  Checkpoint convertedTo(StoreSpec spec) {
    return new Checkpoint(spec.format(), dirty, offsets, position, spec.layout(), streamTime);
  }

  Checkpoint dirtied() {
    return new Checkpoint(format, true, offsets, position, layout, streamTime);
  }

  Checkpoint at(long time) {
    return new Checkpoint(format, dirty, offsets, position, layout, time);
  }

  /** An empty map clears all offsets, and a null offset clears that partition's. */
  Checkpoint committed(Map<TopicPartition, Long> changes, Position reached) {
    Map<TopicPartition, Long> merged = new HashMap<>(changes.isEmpty() ? Map.of() : offsets);
    changes.forEach((partition, offset) -> merged.compute(partition, (key, old) -> offset));
    return new Checkpoint(format, false, merged, reached.copy(), layout, streamTime);
  }

  byte[] encode() {
    Map<TopicPartition, Long> inputs = new HashMap<>();
    for (String topic : position.getTopics()) {
      position
          .getPartitionPositions(topic)
          .forEach((partition, offset) -> inputs.put(new TopicPartition(topic, partition), offset));
    }
    var bytes = new ByteArrayOutputStream();
    try (var out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      out.writeByte(format.code);
      out.writeBoolean(dirty);
      write(offsets, out);
      write(inputs, out);
      if (layout != null) {
        out.writeBoolean(layout.kind() == TimeLayout.Kind.SESSIONS);
        out.writeLong(layout.segmentMs());
        out.writeBoolean(layout.byTime());
        out.writeLong(streamTime);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static Checkpoint decode(byte[] bytes, Path directory) {
    try (var in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      int version = in.readUnsignedByte();
      if (version != VERSION) {
        throw new IOException("it has version " + version);
      }
      int code = in.readUnsignedByte();
      ValueFormat format =
          Arrays.stream(ValueFormat.values())
              .filter(candidate -> candidate.code == code)
              .findAny()
              .orElseThrow(() -> new IOException("it has value format " + code));
      boolean dirty = in.readBoolean();
      Map<TopicPartition, Long> offsets = read(in);
      Position position = Position.emptyPosition();
      read(in).forEach((at, offset) -> position.withComponent(at.topic(), at.partition(), offset));
      if (in.available() == 0) {
        return new Checkpoint(format, dirty, offsets, position, null, -1);
      }
      var kind = in.readBoolean() ? TimeLayout.Kind.SESSIONS : TimeLayout.Kind.WINDOWS;
      var layout = new TimeLayout(kind, in.readLong(), in.readBoolean());
      return new Checkpoint(format, dirty, offsets, position, layout, in.readLong());
    } catch (IOException e) {
      throw new IncompatibleIndexException(
          ("Expected a state store of version %d in %s, but %s. Use the release that wrote it, or"
                  + " delete the directory to rebuild the store from its changelog.")
              .formatted(
                  VERSION, directory, e.getMessage() == null ? "it is cut short" : e.getMessage()));
    }
  }

  private static void write(Map<TopicPartition, Long> offsets, DataOutputStream out)
      throws IOException {
    out.writeInt(offsets.size());
    for (var entry : offsets.entrySet()) {
      out.writeUTF(entry.getKey().topic());
      out.writeInt(entry.getKey().partition());
      out.writeLong(entry.getValue());
    }
  }

  private static Map<TopicPartition, Long> read(DataInputStream in) throws IOException {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      offsets.put(new TopicPartition(in.readUTF(), in.readInt()), in.readLong());
    }
    return offsets;
  }
}
