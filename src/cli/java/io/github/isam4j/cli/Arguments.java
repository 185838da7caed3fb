package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Undoes the JVM's loss of every argument that is not ASCII where no locale is set, as in most
 * containers. Such a value would otherwise just not be found.
 */
final class Arguments {
  private Arguments() {}

  static String[] recover(String[] args) {
    if (String.join("", args).indexOf('\uFFFD') < 0) {
      return args;
    }
    try {
      // Each argument ends with a zero byte, so the last piece is empty.
      String[] all =
          new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8).split("\0", -1);
      int from = all.length - 1 - args.length;
      if (from < 0) {
        return args;
      }
      String[] recovered = Arrays.copyOfRange(all, from, all.length - 1);
      return asciiOf(recovered).equals(asciiOf(args)) ? recovered : args;
    } catch (IOException notLinux) {
      return args;
    }
  }

  private static String asciiOf(String[] args) {
    return String.join("\0", args).replaceAll("\\P{ASCII}", "");
  }
}
