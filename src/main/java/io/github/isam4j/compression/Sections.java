package io.github.isam4j.compression;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Says which dictionary, if any, the values at each position of a segment are coded with. */
public final class Sections {
  private final long[] starts;
  private final @Nullable DictionaryHandle[] dictionaries;

  public Sections(Coding coding, Function<StoredDictionary, DictionaryHandle> opener) {
    this.starts = coding.sections().stream().mapToLong(Coding.Section::start).toArray();
    this.dictionaries = new DictionaryHandle[starts.length];
    for (int index = 0; index < starts.length; index++) {
      StoredDictionary stored = coding.sections().get(index).dictionary();
      dictionaries[index] = stored == null ? null : opener.apply(stored);
    }
  }

  /** Returns null where the values are plain. */
  public @Nullable DictionaryHandle at(long position) {
    int found = Arrays.binarySearch(starts, position);
    int index = found >= 0 ? found : -found - 2;
    return index < 0 ? null : dictionaries[index];
  }

  /** In the order of their sections. */
  public List<DictionaryHandle> dictionaries() {
    return Arrays.stream(dictionaries).filter(Objects::nonNull).toList();
  }
}
