package io.github.isam4j;

import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.view.CodecNames;
import java.nio.file.Path;

/** Decides whether a pair of codecs may open an index. */
record CodecCheck(Codec<?> keys, Codec<?> values) implements CodecNames.Policy {
  @Override
  public CodecNames forNewIndex() {
    return new CodecNames(keys.name(), values.name());
  }

  @Override
  public CodecNames accept(CodecNames stored, Path path) {
    boolean keysFit = isBytes(keys) || keys.name().equals(stored.keys());
    if (!keysFit || !(isBytes(values) || values.canRead(stored.values()))) {
      throw new IncompatibleIndexException(
          ("Expected keys of %s and values of %s in the index at %s, found keys of %s and values of"
                  + " %s. Open it with those codecs, or with Codec.BYTES.")
              .formatted(keys.name(), values.name(), path, stored.keys(), stored.values()));
    }
    // A value codec that has grown leaves its name, so that an older one is refused from now on.
    return isBytes(values) ? stored : new CodecNames(stored.keys(), values.name());
  }

  private static boolean isBytes(Codec<?> codec) {
    return codec.name().equals(Codec.BYTES.name());
  }
}
