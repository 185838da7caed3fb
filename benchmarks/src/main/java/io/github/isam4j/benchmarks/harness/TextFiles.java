package io.github.isam4j.benchmarks.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;

/** Small files of text, without checked exceptions. */
public final class TextFiles {
  private TextFiles() {}

  /** The file's text, which is empty if there is no such file. */
  public static String read(Path file) {
    try {
      return Files.exists(file) ? Files.readString(file) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The rest of the first line that starts with {@code label}. */
  public static Optional<String> after(String label, Path file) {
    return read(file)
        .lines()
        .filter(line -> line.startsWith(label))
        .map(line -> line.substring(label.length()))
        .findFirst();
  }

  /** Adds to the file in one step. */
  public static void append(Path file, String text) {
    write(file, read(file) + text);
  }

  /** Replaces the file in one step, so that a run that is cut leaves the old text or the new. */
  public static void write(Path file, String text) {
    Path temporary = file.resolveSibling(file.getFileName() + ".new");
    try {
      Files.writeString(temporary, text);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
