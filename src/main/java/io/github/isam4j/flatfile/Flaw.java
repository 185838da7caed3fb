package io.github.isam4j.flatfile;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Appended records that could not be indexed as they should be. It is stored, so that every open
 * can report what its searches miss.
 *
 * @param problem that of the first such record, with its line
 */
record Flaw(long count, String problem, Setting setting) {
  /** Counts one more record. */
  static Flaw add(@Nullable Flaw earlier, String problem, Setting setting) {
    return earlier == null
        ? new Flaw(1, problem, setting)
        : new Flaw(earlier.count + 1, earlier.problem, earlier.setting);
  }

  Note asNote(Path file, String consequence) {
    String others = count == 1 ? "" : " The same goes for " + (count - 1) + " more below it.";
    return new Note(file + ", " + problem + " " + consequence + others, setting);
  }
}
