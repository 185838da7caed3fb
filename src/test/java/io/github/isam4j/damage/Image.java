package io.github.isam4j.damage;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.StoredManifest;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The bytes of a container's segments. Immutable: each kind of damage gives a new image. */
final class Image {
  static final Path PATH = Path.of("index");

  private final Map<String, ByteBuffer> segments;

  private Image(Map<String, ByteBuffer> segments) {
    this.segments = segments;
  }

  static Image of(FileSystem fileSystem, Path path) {
    Container container = fileSystem.open(path);
    Map<String, ByteBuffer> segments = new TreeMap<>();
    for (String name : container.list()) {
      try (Segment segment = container.open(name)) {
        byte[] bytes = new byte[(int) segment.sizeBytes()];
        segment.read(0, bytes, 0, bytes.length);
        segments.put(name, ByteBuffer.wrap(bytes));
      }
    }
    return new Image(segments);
  }

  void writeTo(FileSystem fileSystem, Path path) {
    Container container = fileSystem.create(path);
    segments.forEach(
        (name, bytes) -> {
          try (Segment segment = container.create(name)) {
            segment.append(bytes(name), 0, bytes.capacity());
          }
        });
  }

  /** Options whose file system has this image at {@link #PATH}, and nothing else. */
  IsamOptions mount() {
    FileSystem fileSystem = FileSystem.memory();
    writeTo(fileSystem, PATH);
    return IsamOptions.defaults().withFileSystem(fileSystem).withAutoReorganize(false);
  }

  List<String> names() {
    return List.copyOf(segments.keySet());
  }

  /** The first name that has this part. */
  String name(String part) {
    return names().stream().filter(name -> name.contains(part)).findFirst().orElseThrow();
  }

  StoredManifest storedManifest() {
    return FormatOneManifest.readEither(mount().fileSystem().open(PATH), SegmentId.MANIFEST);
  }

  /** Only for format 2. */
  Manifest manifest() {
    return (Manifest) storedManifest();
  }

  /** The name of a segment of the last level, by its place in key order. */
  String entries(int index) {
    return manifest().prime().segments().get(index).entries().name();
  }

  /** The name of a segment of the level above the last. */
  String tables(int index) {
    PrimeSummary prime = manifest().prime();
    return prime.upperLevels().get(prime.levelCount() - 2).get(index).name();
  }

  /** The name of a segment of the log, from the oldest. */
  String overflow(int index) {
    return storedManifest().overflow().names().get(index);
  }

  int size(String name) {
    return segments.get(name).capacity();
  }

  byte[] bytes(String name) {
    byte[] bytes = new byte[size(name)];
    segments.get(name).get(0, bytes);
    return bytes;
  }

  Image with(String name, byte[] bytes) {
    Map<String, ByteBuffer> changed = new TreeMap<>(segments);
    changed.put(name, ByteBuffer.wrap(bytes));
    return new Image(changed);
  }

  Image without(String name) {
    Map<String, ByteBuffer> changed = new TreeMap<>(segments);
    changed.remove(name);
    return new Image(changed);
  }

  Image flip(String name, int position, int bit) {
    byte[] bytes = bytes(name);
    bytes[position] ^= (byte) (1 << bit);
    return with(name, bytes);
  }

  Image cut(String name, int size) {
    return with(name, Arrays.copyOf(bytes(name), size));
  }

  Image zero(String name, int from, int count) {
    byte[] bytes = bytes(name);
    Arrays.fill(bytes, from, Math.min(bytes.length, from + count), (byte) 0);
    return with(name, bytes);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Image image && segments.equals(image.segments);
  }

  @Override
  public int hashCode() {
    return segments.hashCode();
  }

  @Override
  public String toString() {
    return names().stream().map(name -> name + ":" + size(name)).toList().toString();
  }
}
