package io.github.isam4j.flatfile;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.flatfile.scan.ScanException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The indexes of one data file, in a directory of the caller's choice. Use this class if the file's
 * own folder is read-only, or to learn how a file was last indexed. The static methods of {@link
 * IndexedFile} do the same work in the default directory, {@link IndexedFile#directoryOf}, and
 * their documentation describes the costs and failures. An instance is immutable and holds nothing
 * open.
 */
public final class FileIndexes {
  private final Path file;
  private final IndexDirectory directory;

  private FileIndexes(Path file, IndexDirectory directory) {
    this.file = file;
    this.directory = directory;
  }

  /**
   * Names a data file and the directory of its indexes. Nothing is read or written yet.
   *
   * @param file the data file
   * @param directory a directory for the indexes of this file alone, which need not exist yet
   * @param options for the stored indexes
   * @return the indexes
   */
  public static FileIndexes of(Path file, Path directory, IsamOptions options) {
    Objects.requireNonNull(file, "file");
    Objects.requireNonNull(directory, "directory");
    Objects.requireNonNull(options, "options");
    return new FileIndexes(file, new IndexDirectory(file, directory, options));
  }

  /**
   * Indexes columns of the file and opens it, as {@link IndexedFile#build(Path, FileFormat, List,
   * IsamOptions)} does.
   *
   * @param format how to read the file
   * @param keys the columns to index
   * @return the open file, to be closed
   */
  public IndexedFile build(FileFormat format, List<FileKey> keys) {
    Objects.requireNonNull(format, "format");
    List<FileKey> copy = List.copyOf(keys);
    if (copy.isEmpty()) {
      throw new IllegalArgumentException("Expected at least one key to index " + file + " by.");
    }
    return write(indexer -> indexer.build(format.dialect, copy));
  }

  /**
   * Makes the indexes again and opens the file, as {@link IndexedFile#rebuild(Path, IsamOptions)}
   * does.
   *
   * @return the open file, to be closed
   */
  public IndexedFile rebuild() {
    if (!directory.exists()) {
      throw directory.notIndexed();
    }
    return write(Indexer::rebuild);
  }

  /**
   * Opens the file after indexing any appended rows, as {@link IndexedFile#open(Path, IsamOptions)}
   * does.
   *
   * @return the open file, to be closed
   */
  public IndexedFile open() {
    return withFile(
        data -> {
          List<Note> notes = new ArrayList<>();
          IsamIndex<byte[], byte[]> stored = directory.openForReading();
          FileCatalog catalog;
          Fingerprint now;
          try {
            catalog = directory.catalog(stored);
            now = catalog.fingerprint().advance(data, directory.options.progressListener());
            if (!catalog.isOutdated() && !now.isWorthStoringOver(catalog.fingerprint())) {
              return view(data, stored, now.stamp(), notes);
            }
          } catch (RuntimeException | Error e) {
            stored.close();
            throw e;
          }
          stored.close();
          Note obstacle = update(data, catalog, now, notes);
          if (obstacle != null) {
            notes = staleNotes(data, catalog, now, obstacle);
          }
          return view(data, directory.openForReading(), now.stamp(), notes);
        });
  }

  /**
   * Reads the format that was last given to {@link #build}, even if the file has changed since.
   *
   * @return the format, or nothing if the file has no indexes
   */
  public Optional<FileFormat> lastFormat() {
    return lastCatalog().map(catalog -> new FileFormat(catalog.stated()));
  }

  /**
   * Reads which columns are indexed, even if the file has changed since.
   *
   * @return the keys from left to right, or none if the file has no indexes
   */
  public List<FileKey> lastKeys() {
    return lastCatalog().map(FileCatalog::keys).orElse(List.of());
  }

  private Optional<FileCatalog> lastCatalog() {
    IsamIndex<byte[], byte[]> stored;
    try {
      stored = directory.openForReading();
    } catch (IncompatibleIndexException none) {
      return Optional.empty();
    }
    try (stored) {
      return Optional.ofNullable(directory.catalogOrNull(stored));
    }
  }

  private IndexedFile write(Consumer<Indexer> work) {
    return withFile(
        data -> {
          List<Note> notes = new ArrayList<>();
          try (var indexer = new Indexer(data, directory, notes)) {
            work.accept(indexer);
          }
          return view(data, directory.openForReading(), null, notes);
        });
  }

  private IndexedFile withFile(Function<DataFile, IndexedFile> opening) {
    var data = new DataFile(file);
    try {
      return opening.apply(data);
    } catch (ScanException e) {
      data.close();
      throw new FileFormatException(e);
    } catch (RuntimeException | Error e) {
      data.close();
      throw e;
    }
  }

  /** Brings the indexes up to date with the file, or returns why it cannot. */
  private @Nullable Note update(
      DataFile data, FileCatalog catalog, Fingerprint now, List<Note> notes) {
    if (directory.options.readOnly()) {
      return new Note("They are open for reading only.", Setting.NONE);
    }
    try (var indexer = new Indexer(data, directory, notes)) {
      indexer.update(catalog.fingerprint(), now);
      return null;
    } catch (IndexLockedException | StorageException e) {
      // Whoever has the lock may be merging the new rows, so that another try finds them.
      if (e instanceof IndexLockedException
          && now.sizeBytes() > catalog.fingerprint().sizeBytes()) {
        throw e;
      }
      return new Note(String.valueOf(e.getMessage()), Setting.NONE);
    } catch (ScanException e) {
      return new Note(String.valueOf(e.getMessage()), Setting.of(e.remedy()));
    } catch (FileFormatException e) {
      return new Note(e.problem(), e.setting());
    }
  }

  /** Says what searches may get wrong, with indexes that could not be brought up to date. */
  private static List<Note> staleNotes(
      DataFile data, FileCatalog catalog, Fingerprint now, Note obstacle) {
    List<Note> notes = new ArrayList<>();
    if (catalog.isOutdated()) {
      String text =
          "Release 1.0.0 made the indexes, and misread some files, so rows may be missed.";
      notes.add(new Note(text, Setting.NONE));
    }
    if (now.sizeBytes() > catalog.fingerprint().sizeBytes()) {
      var leftOut = new OddRecords("Appended rows, left out of the search", Setting.NONE);
      var rows =
          new Source(data, catalog.layout(), now.sizeBytes()).scan(catalog.coverage().last());
      try {
        while (rows.nextRow()) {
          if (rows.nextPlace().position() > catalog.coverage().endBytes()) {
            leftOut.add(rows, "");
          }
        }
      } catch (ScanException malformed) {
        leftOut.add(rows, "");
      }
      leftOut.report(notes::add);
    }
    if (!notes.isEmpty()) {
      notes.add(
          new Note(
              "The indexes cannot be brought up to date. " + obstacle.text(), obstacle.setting()));
    }
    return notes;
  }

  /** Takes over the open index. The stamp is that of the catalog, unless a later one is known. */
  private IndexedFile view(
      DataFile data, IsamIndex<byte[], byte[]> stored, @Nullable Stamp checked, List<Note> notes) {
    try {
      FileCatalog catalog = directory.catalog(stored);
      notes.addAll(catalog.flaws(file));
      Stamp stamp = checked != null ? checked : catalog.fingerprint().stamp();
      return new IndexedFile(data, stored, catalog, stamp, notes);
    } catch (RuntimeException | Error e) {
      stored.close();
      throw e;
    }
  }
}
