package io.github.isam4j.cli;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.flatfile.FileIndexes;
import io.github.isam4j.flatfile.IndexedFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The data file of {@code index} and {@code find}, and the place of its indexes. */
final class FileArgument {
  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "Delimited rows, lines or fixed-length records.")
  Path path = Path.of("");

  @Option(
      names = "--index-dir",
      paramLabel = "DIR",
      description = "FILE.isam lies in DIR, and not beside the file.")
  @Nullable Path parent;

  Path directory() {
    Path beside = IndexedFile.directoryOf(path);
    return parent == null ? beside : parent.resolve(String.valueOf(beside.getFileName()));
  }

  FileIndexes indexes(IsamOptions options) {
    return FileIndexes.of(path, directory(), options);
  }

  /** Whether this user may make or change the indexes. */
  boolean canWriteIndexes() {
    Path place = directory().toAbsolutePath();
    while (!Files.exists(place) && place.getParent() != null) {
      place = place.getParent();
    }
    return Files.isWritable(place);
  }

  /** A command for the user to paste. */
  String indexCommand() {
    return "isam index "
        + Advice.quoted(path.toString())
        + (parent == null ? "" : " --index-dir " + Advice.quoted(parent.toString()));
  }

  String indexCommand(String key) {
    return indexCommand() + " --key " + Advice.quoted(key);
  }

  /** An indexed file needs no salvage, since all that was lost can be made again. */
  IllegalArgumentException damagedIndexes(CorruptIndexException cause) {
    return new IllegalArgumentException(
        "The indexes are damaged, in %s. Delete %s and index the file again."
            .formatted(cause.file(), directory()),
        cause);
  }
}
