package io.github.isam4j.benchmarks.harness;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;

/** Says where and when figures were taken. */
public final class Machine {
  private Machine() {}

  /** Saves a sentence about this machine and today. */
  public static void note(Path file, Settings settings) {
    TextFiles.write(file, describe(settings));
  }

  private static String describe(Settings settings) {
    var system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    try {
      return String.format(
          Locale.ROOT,
          "Measured on %s%s with %d cores (%s), %.0f GiB of memory, %s %s on %s, and %s %s.",
          LocalDate.now(ZoneOffset.UTC),
          settings.isFull() ? "" : ", in the reduced form `" + settings.sizeName() + "`,",
          system.getAvailableProcessors(),
          TextFiles.after("model name\t: ", Path.of("/proc/cpuinfo")).orElse(system.getArch()),
          system.getTotalMemorySize() / (double) (1 << 30),
          system.getName(),
          system.getVersion().replaceFirst("-.*", ""),
          Files.getFileStore(settings.results()).type(),
          System.getProperty("java.vm.name"),
          System.getProperty("java.version"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
