package io.github.isam4j.threads;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.SmallSegments;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Gives a test a directory, in which it must leave nothing open or mapped. Linux is asked about
 * that. On Windows, deleting the directory would fail.
 */
@Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class OnDisk {
  /** Reorganizes all the time, so that mappings come and go under the readers. */
  static final IsamOptions RESTLESS =
      IsamOptions.defaults().withPageSize(512).withReorganizeThresholds(0.05, 0.05, 2000);

  private static final Path PROCESS = Path.of("/proc/self");

  @TempDir Path parent;

  /** Restless, with many segments and a cache that evicts all the time. */
  static IsamOptions cramped() {
    return SmallSegments.of(RESTLESS, 256).withCacheBytes(4096);
  }

  final Path directory() {
    return parent.resolve("index");
  }

  final IsamIndex<Long, Long> open(IsamOptions options) {
    return open(directory(), options);
  }

  static IsamIndex<Long, Long> open(Path directory, IsamOptions options) {
    return IsamIndex.open(directory, Codec.LONG, Codec.LONG, options);
  }

  /** Loads the keys from 0 on, each as its own value. */
  static IsamIndex<Long, Long> fill(IsamIndex<Long, Long> index, long count) {
    try (var loader = index.loader()) {
      for (long key = 0; key < count; key++) {
        loader.add(key, key);
      }
      loader.commit();
    }
    return index;
  }

  @AfterEach
  final void assertNothingIsOpenOrMapped() throws IOException {
    assertEquals(List.of(), handlesAndMappings());
  }

  final List<String> handlesAndMappings() throws IOException {
    if (!Files.isDirectory(PROCESS.resolve("fd"))) {
      return List.of();
    }
    List<String> found = new ArrayList<>(Files.readAllLines(PROCESS.resolve("maps")));
    try (Stream<Path> handles = Files.list(PROCESS.resolve("fd"))) {
      handles.map(OnDisk::targetOf).forEach(found::add);
    }
    String ours = parent.toRealPath().toString();
    return found.stream().filter(line -> line.contains(ours)).toList();
  }

  private static String targetOf(Path handle) {
    try {
      return Files.readSymbolicLink(handle).toString();
    } catch (IOException closedSinceTheListing) {
      return "";
    }
  }

  final List<String> segmentNames() {
    try (Stream<Path> files = Files.list(directory())) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The one segment whose name has this part. */
  final String segmentNamed(String part) {
    List<String> names = segmentNames().stream().filter(name -> name.contains(part)).toList();
    assertEquals(1, names.size(), names::toString);
    return names.get(0);
  }

  static void await(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(90);
    while (!condition.getAsBoolean()) {
      assertTrue(System.nanoTime() - deadline < 0, "Still waiting until " + what);
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }

  static void collectGarbageUntil(String what, BooleanSupplier condition) {
    await(
        what,
        () -> {
          System.gc();
          return condition.getAsBoolean();
        });
  }
}
