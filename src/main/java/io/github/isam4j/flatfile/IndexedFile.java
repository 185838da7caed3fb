package io.github.isam4j.flatfile;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A data file with sorted indexes of its columns, which lie beside it in {@link #directoryOf}. The
 * data file is never written or copied. {@link FileIndexes} can keep the indexes elsewhere.
 *
 * <pre>{@code
 * var keys = List.of(FileKey.of("name", KeyType.NOCASE));
 * try (var people = IndexedFile.build(Path.of("people.csv"), FileFormat.delimited(), keys)) {
 *   people.find("name", "ada").forEach(row -> System.out.println(row.cell("born")));
 * }
 * }</pre>
 *
 * <p>An instance shows the file as it was when opened: open it again once it is no longer {@link
 * #isCurrent}. It holds no lock, and is safe for any number of threads. After {@link #close}, a
 * search throws {@link IllegalStateException}.
 *
 * <p>A call that writes indexes does so atomically, within the options' sort memory, and reports to
 * the options' progress listener. If it fails, or an interrupt ends it with {@link
 * java.util.concurrent.CancellationException}, the indexes stay as they were. It throws {@link
 * IndexLockedException} while someone else is writing the indexes, and {@link
 * UnsupportedOperationException} if the options are read-only. The options' file system holds only
 * the indexes, and their page size is not used.
 *
 * <p>Opening and searching throw {@link StorageException} if I/O fails, and {@link
 * io.github.isam4j.error.CorruptIndexException} if the indexes are damaged. Then delete their
 * directory and build them again. Null arguments are refused.
 */
public final class IndexedFile implements AutoCloseable {
  private final IsamIndex<byte[], byte[]> stored;
  private final FileCatalog catalog;
  private final Source source;
  private final List<Note> notes;

  /** The file's stamp when it was last known to agree with the indexes. */
  private final Stamp checked;

  IndexedFile(
      DataFile file,
      IsamIndex<byte[], byte[]> stored,
      FileCatalog catalog,
      Stamp checked,
      List<Note> notes) {
    this.checked = checked;
    this.stored = stored;
    this.catalog = catalog;
    this.source = new Source(file, catalog.layout(), catalog.coverage().endBytes());
    this.notes = List.copyOf(notes);
  }

  /**
   * Calls {@link #build(Path, FileFormat, List, IsamOptions)} with the default options.
   *
   * @param file the data file
   * @param format how to read it
   * @param keys the columns to index
   * @return the open file
   */
  public static IndexedFile build(Path file, FileFormat format, List<FileKey> keys) {
    return build(file, format, keys, IsamOptions.defaults());
  }

  /**
   * Indexes columns of a file and opens it. It reads the file once for its checksum and once for
   * all the keys, which it sorts. Indexes that other columns already have are kept. Indexes that
   * are still valid are only brought up to date, so a second call costs little. If the file has
   * changed, or the format differs from the last one, all indexes are made again.
   *
   * @param file the data file
   * @param format how to read it
   * @param keys the columns to index, each in place of the index that it has
   * @param options for the stored indexes
   * @return the open file
   * @throws FileFormatException if the file lacks a column, is ambiguous or malformed, or has a
   *     cell that is not of its key's type
   * @throws IllegalArgumentException if there is no key, or two for one column, or if a name is
   *     that of two columns
   * @throws io.github.isam4j.error.IncompatibleIndexException if {@link #directoryOf} holds
   *     something else, or indexes of a newer format
   */
  public static IndexedFile build(
      Path file, FileFormat format, List<FileKey> keys, IsamOptions options) {
    return FileIndexes.of(file, directoryOf(file), options).build(format, keys);
  }

  /**
   * Calls {@link #rebuild(Path, IsamOptions)} with the default options.
   *
   * @param file the data file
   * @return the open file
   */
  public static IndexedFile rebuild(Path file) {
    return rebuild(file, IsamOptions.defaults());
  }

  /**
   * Makes a file's indexes again from nothing, with the format and keys that were last given, and
   * opens it.
   *
   * @param file the data file
   * @param options for the stored indexes
   * @return the open file
   * @throws FileFormatException as {@link #build(Path, FileFormat, List, IsamOptions)} does
   * @throws io.github.isam4j.error.IncompatibleIndexException if the file has no indexes
   */
  public static IndexedFile rebuild(Path file, IsamOptions options) {
    return FileIndexes.of(file, directoryOf(file), options).rebuild();
  }

  /**
   * Calls {@link #open(Path, IsamOptions)} with the default options.
   *
   * @param file the data file
   * @return the open file
   */
  public static IndexedFile open(Path file) {
    return open(file, IsamOptions.defaults());
  }

  /**
   * Opens a file that has been indexed, after merging in any rows that were appended since. A large
   * file that has not been touched opens at once; any other is read through, to compare its
   * checksum. Merging rewrites the segments of the indexes into which the new keys fall. Indexes
   * that release 1.0.0 made are made again, once.
   *
   * <p>No appended row makes this fail. A record that is unfinished waits for a later open, one
   * that is malformed is skipped, and a bad cell counts as invalid. If the indexes cannot be
   * written, the appended rows are left out. The {@link #notes} report each of these cases.
   *
   * @param file the data file
   * @param options for the stored indexes. If read-only, nothing is written and appended rows are
   *     not found, which {@link #isCurrent} and the {@link #notes} tell.
   * @return the open file
   * @throws FileChangedException if the file has changed in any way but by growing
   * @throws io.github.isam4j.error.IncompatibleIndexException if the file has no indexes
   * @throws IndexLockedException if rows were appended, and someone else is writing the indexes
   */
  public static IndexedFile open(Path file, IsamOptions options) {
    return FileIndexes.of(file, directoryOf(file), options).open();
  }

  /**
   * Tells where a file's indexes are kept. Deleting that directory drops them.
   *
   * @param file the data file
   * @return its path with {@code .isam} added
   */
  public static Path directoryOf(Path file) {
    DataFile.requireSpellable(file);
    return file.resolveSibling(String.valueOf(file.getFileName()).concat(".isam"));
  }

  /**
   * Finds the rows with one key, as {@link Match#equalTo} does. It costs a search of the index and
   * a read for each row, and holds all of them on the heap.
   *
   * @param column a header name in any letter case, or a number from 1
   * @param value the key
   * @return the rows, in file order
   * @throws IllegalArgumentException as {@link #find(String, Match)} does
   * @throws FileChangedException if a row no longer has its key
   */
  public List<Row> find(String column, String value) {
    try (Stream<Row> rows = find(column, Match.equalTo(value))) {
      return rows.toList();
    }
  }

  /**
   * Finds rows in the order of a column's keys, and those with equal keys in file order. Keys that
   * agree in their first 1,024 bytes come in file order too. Each row is read from the file as the
   * stream reaches it, which throws {@link FileChangedException} if the row no longer has its key.
   *
   * @param column a header name in any letter case, or a number from 1
   * @param match which rows
   * @return the rows, for one thread; close the stream unless it is read to its end
   * @throws IllegalArgumentException if the column has no index, or a value is not of its type or
   *     can be read in two ways
   */
  public Stream<Row> find(String column, Match match) {
    Search search = Search.start(stored, source, indexOf(column), catalog.isOutdated(), match);
    return StreamSupport.stream(search, false).onClose(search::close);
  }

  /**
   * Counts rows by walking their part of the index. It reads a row from the data file only if its
   * key has 1,024 bytes or more, or if it lies near an end of a range of days in a column whose
   * times have several offsets from UTC.
   *
   * @param column a header name in any letter case, or a number from 1
   * @param match which rows
   * @return how many {@link #find(String, Match)} would give
   * @throws IllegalArgumentException as {@link #find(String, Match)} does
   */
  public long count(String column, Match match) {
    try (Search search =
        Search.start(stored, source, indexOf(column), catalog.isOutdated(), match)) {
      return search.count();
    }
  }

  private ColumnIndex indexOf(String column) {
    int wanted = source.columns.resolve(column);
    for (ColumnIndex index : catalog.indexes()) {
      if (index.column() == wanted) {
        return index;
      }
    }
    throw new IllegalArgumentException(
        "Column %s of %s has no index. Index it first; the keys so far are %s. %s"
            .formatted(
                source.columns.describe(wanted),
                source.file.path(),
                keys(),
                source.columns.explainNumber(column))
            .strip());
  }

  /**
   * Tells how a column is indexed.
   *
   * @param column a header name in any letter case, or a number from 1
   * @return this column's element of {@link #keys}
   * @throws IllegalArgumentException if the column has no index
   */
  public FileKey keyOf(String column) {
    return indexOf(column).key();
  }

  /** {@return the record that names the columns, if the file has one} */
  public Optional<Row> header() {
    return Optional.ofNullable(source.header);
  }

  /** {@return the indexed columns, from left to right} */
  public List<FileKey> keys() {
    return catalog.keys();
  }

  /** {@return the format, with the encoding and delimiter that were detected} */
  public FileFormat format() {
    return new FileFormat(catalog.layout().dialect());
  }

  /** {@return the number of rows, each of which is in every index} */
  public long size() {
    return catalog.coverage().rowCount();
  }

  /**
   * {@return notes on what was skipped or decided when the file was opened, and on any rows that
   * searches will miss}
   */
  public List<Note> notes() {
    return notes;
  }

  /**
   * {@return whether the file is still there, has the size that was indexed, and has not been
   * touched since opening} It asks the file system each time, and reads nothing.
   */
  public boolean isCurrent() {
    if (!Files.exists(source.file.path())) {
      return false;
    }
    Stamp now = Stamp.of(source.file);
    return now.sizeBytes() == catalog.fingerprint().sizeBytes() && now.sameAs(checked);
  }

  /**
   * Closes the data file and its indexes. Open streams fail from then on. A second call does
   * nothing.
   */
  @Override
  public void close() {
    try (source.file) {
      stored.close();
    }
  }
}
