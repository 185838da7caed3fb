package io.github.isam4j.compression;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The dictionaries of one open index. Each is open once, for as long as any segment that uses it is
 * open, and its tokens lie in the cache. For any thread.
 */
public final class OpenDictionaries {
  private final IndexContainer container;
  private final PageBuffer buffer;
  private final Cache.Account cache;

  /** Guarded by this object's monitor, which no lookup takes. */
  private final Map<StoredDictionary, Shared> open = new HashMap<>();

  public OpenDictionaries(IndexContainer container, PageBuffer buffer, Cache.Account cache) {
    this.container = container;
    this.buffer = buffer;
    this.cache = cache;
  }

  /** One user's hold on a dictionary. */
  public final class Lease implements AutoCloseable {
    private final Shared shared;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Lease(Shared shared) {
      this.shared = shared;
    }

    /** For any thread. */
    public DictionaryHandle handle() {
      return shared;
    }

    /** The stream of its file, which is also that of its spare. */
    public PagedSegment pages() {
      return shared.pages;
    }

    @Override
    public void close() {
      if (closed.compareAndSet(false, true)) {
        release(shared);
      }
    }
  }

  public synchronized Lease lease(StoredDictionary stored) {
    Shared shared =
        open.computeIfAbsent(
            stored, any -> new Shared(stored, container.open(stored.file(), buffer), cache));
    shared.leaseCount++;
    return new Lease(shared);
  }

  private synchronized void release(Shared shared) {
    if (--shared.leaseCount == 0) {
      open.remove(shared.stored);
      shared.slot.close();
      shared.pages.close();
    }
  }

  private static final class Shared implements DictionaryHandle {
    final StoredDictionary stored;
    final PagedSegment pages;
    final CacheSlots<Dictionary> slot;
    int leaseCount;

    /**
     * Loading takes as long as hundreds of lookups. So where the budget is too small, an evicted
     * dictionary is used again until the garbage collector takes it.
     */
    private volatile WeakReference<@Nullable Dictionary> last = new WeakReference<>(null);

    Shared(StoredDictionary stored, PagedSegment pages, Cache.Account cache) {
      this.stored = stored;
      this.pages = pages;
      this.slot = new CacheSlots<>(cache, 1);
    }

    @Override
    public StoredDictionary stored() {
      return stored;
    }

    @Override
    public Dictionary get() {
      Dictionary cached = slot.get(0);
      return cached != null ? cached : load();
    }

    private Dictionary load() {
      Dictionary dictionary = last.get();
      if (dictionary == null) {
        dictionary = stored.load(ByteStream.of(pages));
        last = new WeakReference<>(dictionary);
      }
      slot.replace(0, null, dictionary, dictionary.heapBytes());
      return dictionary;
    }
  }
}
