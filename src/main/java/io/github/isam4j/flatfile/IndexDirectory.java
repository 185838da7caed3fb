package io.github.isam4j.flatfile;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a data file's indexes are stored: together in one index, so that they change as one. */
final class IndexDirectory {
  /** Gives room for the longest posting. */
  private static final int MIN_PAGE_BYTES = 4096;

  private static final int MAX_PAGE_BYTES = 65_536;
  private static final int FILE_BYTES_PER_PAGE_BYTE = 8192;

  /** Bytes, under a name that no other index has. */
  private static final Codec<byte[]> CODEC =
      new Codec<>() {
        @Override
        public byte[] encode(byte[] value) {
          return value;
        }

        @Override
        public byte[] decode(byte[] bytes) {
          return bytes;
        }

        @Override
        public String name() {
          return "indexed-file";
        }
      };

  final Path path;
  final IsamOptions options;
  private final Path file;

  IndexDirectory(Path file, Path path, IsamOptions options) {
    this.file = file;
    this.path = path;
    this.options = options;
  }

  boolean exists() {
    return options.fileSystem().exists(path);
  }

  /**
   * A large file gets large pages. Opening reads a boundary key for each table of pages, so fewer
   * pages make a program that runs only one search start sooner.
   */
  IsamIndex<byte[], byte[]> openForWriting(long fileBytes) {
    if (options.readOnly()) {
      throw new UnsupportedOperationException(
          "The indexes of " + file + " must be written, but the options say read-only.");
    }
    long wanted = Long.highestOneBit(fileBytes / FILE_BYTES_PER_PAGE_BYTE);
    int pageBytes = (int) Math.max(MIN_PAGE_BYTES, Math.min(MAX_PAGE_BYTES, wanted));
    return IsamIndex.open(path, CODEC, CODEC, options.withPageSize(pageBytes));
  }

  IsamIndex<byte[], byte[]> openForReading() {
    if (!exists()) {
      throw notIndexed();
    }
    return IsamIndex.open(path, CODEC, CODEC, options.withReadOnly(true));
  }

  /**
   * Call this with the lock of an index that has just been created. The result removes that index
   * once it is closed, unless the directory has gained anything: a catalog, or somebody's file.
   */
  Runnable removerOfEmptyIndex() {
    FileSystem fileSystem = options.fileSystem();
    Container container = fileSystem.open(path);
    List<String> own = container.list();
    return () -> {
      try (var lock = container.lock()) {
        if (own.containsAll(container.list()) && isEmptyIndex()) {
          container.list().forEach(container::delete);
          if (fileSystem.open(path).list().isEmpty()) {
            fileSystem.drop(path);
          }
        }
      } catch (IsamException inUseOrGone) {
        // An empty index does no harm, and the failure of the build is what the caller must see.
      }
    };
  }

  private boolean isEmptyIndex() {
    try (var index = openForReading()) {
      return index.size() == 0;
    }
  }

  /** Null until a first build has been committed. */
  @Nullable FileCatalog catalogOrNull(IndexView<byte[], byte[]> index) {
    byte[] bytes = index.get(FileCatalog.KEY);
    return bytes == null ? null : FileCatalog.decode(bytes, path);
  }

  FileCatalog catalog(IndexView<byte[], byte[]> index) {
    FileCatalog catalog = catalogOrNull(index);
    if (catalog == null) {
      throw notIndexed();
    }
    return catalog;
  }

  IncompatibleIndexException notIndexed() {
    return new IncompatibleIndexException(
        "Expected the indexes of " + file + " in " + path + ", found none. Index the file first.");
  }
}
