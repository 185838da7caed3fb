package io.github.isam4j.compression;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stored dictionary that is not read until a value is decoded. */
public interface DictionaryHandle {
  StoredDictionary stored();

  Dictionary get();

  /** A handle outside the cache, which keeps what it has once loaded. For one thread. */
  static DictionaryHandle keeping(StoredDictionary stored, Supplier<Dictionary> loader) {
    return new DictionaryHandle() {
      private @Nullable Dictionary loaded;

      @Override
      public StoredDictionary stored() {
        return stored;
      }

      @Override
      public Dictionary get() {
        if (loaded == null) {
          loaded = loader.get();
        }
        return loaded;
      }
    };
  }
}
