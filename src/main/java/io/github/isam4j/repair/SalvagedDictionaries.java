package io.github.isam4j.repair;

import io.github.isam4j.compression.Dictionary;
import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.compression.StoredDictionary;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.support.Progress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The dictionaries of a damaged index. Each page is taken from whichever of a dictionary's two
 * files has it intact, so a dictionary is lost only if the same page is lost in both. For one
 * thread.
 */
final class SalvagedDictionaries {
  private final IndexContainer container;
  private final Progress progress;
  private final Map<StoredDictionary, CorruptIndexException> lost = new HashMap<>();

  /** Neighbouring segments mostly share one, and keeping all might fill the heap. */
  private @Nullable DictionaryHandle last;

  /** Reports all damage in their files. */
  SalvagedDictionaries(
      IndexContainer container, List<StoredDictionary> all, Losses losses, Progress progress) {
    this.container = container;
    this.progress = progress;
    for (StoredDictionary dictionary : all) {
      try {
        read(dictionary, losses);
      } catch (CorruptIndexException e) {
        lost.put(dictionary, e);
      }
    }
  }

  /** The handle of a lost dictionary throws when a value needs it. */
  DictionaryHandle open(StoredDictionary dictionary) {
    if (last == null || !last.stored().equals(dictionary)) {
      last =
          DictionaryHandle.keeping(
              dictionary,
              () -> {
                CorruptIndexException loss = lost.get(dictionary);
                if (loss != null) {
                  throw loss;
                }
                return read(dictionary, new Losses());
              });
    }
    return last;
  }

  /** Whether a value has failed only for want of its dictionary. */
  boolean hasReported(CorruptIndexException failure) {
    return lost.containsValue(failure);
  }

  private Dictionary read(StoredDictionary dictionary, Losses losses) {
    try (var file = new DamagedSegment(container, dictionary.file().id(), losses);
        var spare = new DamagedSegment(container, dictionary.spare().id(), losses)) {
      file.expectFinished(dictionary.file().length(), progress);
      spare.expectFinished(dictionary.spare().length(), progress);
      Dictionary fromFile = tryLoad(dictionary, file, spare);
      Dictionary fromSpare = tryLoad(dictionary, spare, file);
      if (fromFile == null && fromSpare == null) {
        throw file.corrupt(0, "expected a dictionary here or in its spare, found none");
      }
      return fromFile != null ? fromFile : Objects.requireNonNull(fromSpare);
    }
  }

  private static @Nullable Dictionary tryLoad(
      StoredDictionary dictionary, DamagedSegment first, DamagedSegment second) {
    try {
      return dictionary.load(new EitherCopy(first, second));
    } catch (CorruptIndexException e) {
      first.report(e);
      return null;
    }
  }

  private record EitherCopy(ByteStream first, ByteStream second) implements ByteStream {
    @Override
    public long length() {
      return first.length();
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      try {
        return first.readWithinPage(position, target, offset, maxLength);
      } catch (CorruptIndexException reportedWithItsPages) {
        return second.readWithinPage(position, target, offset, maxLength);
      }
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return first.corrupt(position, problem);
    }
  }
}
