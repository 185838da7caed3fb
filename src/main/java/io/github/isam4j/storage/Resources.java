package io.github.isam4j.storage;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.StringTokenizer;

/** What the operating system lets this process use. On Linux it asks {@code /proc} and cgroups. */
final class Resources {
  private static final long UNKNOWN = -1;
  private static final long USUAL_MAX_DESCRIPTORS = 1024;

  /** A version of Linux's control groups, by the names that it has for things. */
  private record Cgroups(String mount, String usage, String statPrefix, String limit, String soft) {
    static final Cgroups ONE =
        new Cgroups("sys/fs/cgroup/memory", "usage_in_bytes", "total_", "limit_in_bytes", "");
    static final Cgroups TWO = new Cgroups("sys/fs/cgroup", "current", "", "max", "high");
  }

  private Resources() {}

  /**
   * How much of any files the system can keep in memory for this process. The heap that the JVM may
   * still take is left out, up to half of all.
   */
  static long fileCacheBytes() {
    Runtime jvm = Runtime.getRuntime();
    long free = Platform.LINUX ? fileCacheBytesOnLinux(Path.of("/")) : UNKNOWN;
    if (free == UNKNOWN) {
      // Nothing tells what other programs use, so they get a quarter.
      free = Math.max(0, physicalBytes() / 4 * 3 - jvm.totalMemory());
    }
    return free - Math.min(free / 2, jvm.maxMemory() - jvm.totalMemory());
  }

  /** The least that the machine, the process's control group and each group above it leave. */
  static long fileCacheBytesOnLinux(Path root) {
    long kibibytes = numberAfter("MemAvailable:", textOf(root.resolve("proc/meminfo")));
    if (kibibytes == UNKNOWN) {
      return UNKNOWN;
    }
    long least = kibibytes << 10;
    for (String line : textOf(root.resolve("proc/self/cgroup")).split("\n", -1)) {
      String[] fields = line.split(":", 3);
      if (fields.length == 3 && (fields[1].isEmpty() || fields[1].contains("memory"))) {
        Cgroups version = fields[1].isEmpty() ? Cgroups.TWO : Cgroups.ONE;
        String mount = root.resolve(version.mount).toString();
        // A container may see its own group at the mount, and not under the path that is named.
        for (String group = fields[2] + "/"; group.contains("/"); ) {
          group = group.substring(0, group.lastIndexOf('/'));
          least = Math.min(least, leftBy(mount + group + "/memory.", version, least));
        }
      }
    }
    return least;
  }

  /** A group's limit, less all that it uses for other things than cached files. */
  private static long leftBy(String files, Cgroups version, long otherwise) {
    long limit = Math.min(limitIn(files + version.limit), limitIn(files + version.soft));
    if (limit > Long.MAX_VALUE / 2) {
      return otherwise;
    }
    String stat = textOf(files + "stat");
    long cached =
        Math.max(0, numberAfter("\n" + version.statPrefix + "active_file ", stat))
            + Math.max(0, numberAfter("\n" + version.statPrefix + "inactive_file ", stat));
    long used = numberAfter("", textOf(files + version.usage));
    return Math.max(0, limit - Math.max(0, used - cached));
  }

  private static long limitIn(String file) {
    long limit = numberAfter("", textOf(file));
    return limit == UNKNOWN ? Long.MAX_VALUE : limit;
  }

  /** Without the module {@code jdk.management}, it takes the heap for the JVM's default quarter. */
  private static long physicalBytes() {
    try {
      Object system =
          Class.forName("java.lang.management.ManagementFactory")
              .getMethod("getOperatingSystemMXBean")
              .invoke(null);
      return (Long)
          Class.forName("com.sun.management.OperatingSystemMXBean")
              .getMethod("getTotalMemorySize")
              .invoke(system);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError absent) {
      return 4 * Math.min(Long.MAX_VALUE / 4, Runtime.getRuntime().maxMemory());
    }
  }

  /** How many files this process may have open. */
  static long maxDescriptors() {
    if (Platform.WINDOWS) {
      return Long.MAX_VALUE;
    }
    long stated = numberAfter("Max open files", textOf("/proc/self/limits"));
    return stated == UNKNOWN ? USUAL_MAX_DESCRIPTORS : stated;
  }

  private static long numberAfter(String label, String text) {
    int at = text.indexOf(label);
    var words = new StringTokenizer(at < 0 ? "" : text.substring(at + label.length()));
    try {
      return words.hasMoreTokens() ? Long.parseLong(words.nextToken()) : UNKNOWN;
    } catch (NumberFormatException unlimited) {
      return UNKNOWN;
    }
  }

  private static String textOf(Path file) {
    return textOf(file.toString());
  }

  /** Empty if the file cannot be read. A channel would fail in an interrupted thread. */
  private static String textOf(String file) {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readNBytes(1 << 16), StandardCharsets.UTF_8);
    } catch (IOException | SecurityException unreadable) {
      return "";
    }
  }
}
