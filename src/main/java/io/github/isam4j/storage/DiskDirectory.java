package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The directory that a path led to when it was opened, wherever that is now. It is known by its
 * device and inode. While any file in it is open or mapped, no other directory can get those.
 *
 * <p>It holds no descriptor. Each change opens the directory, checks its identity, and acts through
 * that descriptor, so a swap between the check and the act cannot redirect the change. Where Java
 * has no {@link SecureDirectoryStream}, the act follows the check by path.
 */
final class DiskDirectory {
  private static final Path OWN_DESCRIPTORS = Path.of("/proc/self/fd");

  private final Path path;
  private final Object identity;
  private final Path firstPlace;

  /** Where the directory was last seen. It has no symbolic link, which could be repointed. */
  private volatile Path place;

  DiskDirectory(Path path) throws IOException {
    this.path = path;
    this.firstPlace = withoutLinks(path);
    this.place = firstPlace;
    this.identity = identityOf(firstPlace);
  }

  private static Path withoutLinks(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException unresolvable) {
      return path.toAbsolutePath();
    }
  }

  /** A file's key, or its path on systems without keys. Windows moves no directory in use. */
  static Object identityOf(Path file) throws IOException {
    Object key = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    return key != null ? key : file;
  }

  /** Whether a path leads to the file of this identity. Throws if the storage cannot tell. */
  static boolean leadsTo(Path file, Object identity) throws IOException {
    try {
      return identityOf(file).equals(identity);
    } catch (NoSuchFileException gone) {
      return false;
    }
  }

  /** The path that the user gave, for messages. */
  Path path() {
    return path;
  }

  Object identity() {
    return identity;
  }

  boolean isAt(Path candidate) {
    try {
      return leadsTo(candidate, identity);
    } catch (IOException unreachable) {
      return false;
    }
  }

  /** Returns where the directory is now, or throws if it cannot be found. */
  Path locate() throws IOException {
    Path known = place;
    IOException failure = null;
    try {
      if (leadsTo(known, identity)) {
        return known;
      }
    } catch (IOException e) {
      failure = e;
    }
    Path found =
        Stream.concat(entriesOf(known.getParent()), directoriesOfOpenFiles())
            .filter(this::isAt)
            .findFirst()
            .orElse(null);
    if (found == null) {
      throw gone(failure);
    }
    place = withoutLinks(found);
    return place;
  }

  /**
   * For a caller that has no file open here. A new directory could then get this one's inode, so
   * only the directory at the original path is accepted.
   */
  void requireUnmoved() throws IOException {
    if (!locate().equals(firstPlace)) {
      throw gone(null);
    }
  }

  private StorageException gone(@Nullable IOException cause) {
    String message =
        "The directory that was opened as %s has been moved, replaced or deleted, or cannot be reached. Nothing that is at that path now was changed. Close the index, and open it again."
            .formatted(path);
    return cause == null ? new StorageException(message) : new StorageException(message, cause);
  }

  /** Linux knows the present path of each open file, such as a writer's lock. */
  private static Stream<Path> directoriesOfOpenFiles() {
    return entriesOf(OWN_DESCRIPTORS)
        .map(descriptor -> targetOf(descriptor).getParent())
        .filter(Objects::nonNull);
  }

  /** Where a descriptor in {@code /proc} leads, or the empty path if it has been closed since. */
  static Path targetOf(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor);
    } catch (IOException | UnsupportedOperationException closed) {
      return Path.of("");
    }
  }

  private static Stream<Path> entriesOf(@Nullable Path directory) {
    try {
      return directory == null ? Stream.empty() : list(directory).stream();
    } catch (IOException unreadable) {
      return Stream.empty();
    }
  }

  /** The entries of any directory, sorted. */
  static List<Path> list(Path directory) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      return sorted(entries);
    }
  }

  private static List<Path> sorted(DirectoryStream<Path> entries) throws IOException {
    List<Path> found = new ArrayList<>();
    try {
      entries.forEach(found::add);
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    found.sort(null);
    return found;
  }

  List<Path> list() throws IOException {
    try (DirectoryStream<Path> entries = open()) {
      return sorted(entries);
    }
  }

  /** Opens a file by its path. */
  interface Opening<T extends Closeable> {
    T open(Path file) throws IOException;
  }

  /** Opens a file that exists by its path, and makes sure that the path led into this directory. */
  <T extends Closeable> T open(String name, Opening<T> opening) throws IOException {
    while (true) {
      Path before = locate();
      T opened;
      try {
        opened = opening.open(before.resolve(name));
      } catch (IOException e) {
        if (locate().equals(before)) {
          throw e;
        }
        continue;
      }
      if (isAt(before)) {
        return opened;
      }
      opened.close();
    }
  }

  /** Makes an empty file, under a name that is not in use. */
  void create(String name) throws IOException {
    try (DirectoryStream<Path> entries = open()) {
      if (entries instanceof SecureDirectoryStream<Path> secure) {
        var options = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        secure.newByteChannel(relative(name), options).close();
      } else {
        Files.createFile(place.resolve(name));
      }
    }
  }

  void rename(String from, String to) throws IOException {
    try (DirectoryStream<Path> entries = open()) {
      if (entries instanceof SecureDirectoryStream<Path> secure) {
        secure.move(relative(from), secure, relative(to));
      } else {
        Files.move(place.resolve(from), place.resolve(to), StandardCopyOption.ATOMIC_MOVE);
      }
    }
  }

  /** Deletes a file or an empty directory, if it exists. */
  void delete(String name) throws IOException {
    try (DirectoryStream<Path> entries = open()) {
      if (entries instanceof SecureDirectoryStream<Path> secure
          && !Files.isDirectory(place.resolve(name))) {
        secure.deleteFile(relative(name));
      } else {
        Files.delete(place.resolve(name));
      }
    } catch (NoSuchFileException alreadyGone) {
      // That is what the caller wants.
    }
  }

  void sync() throws IOException {
    open(
            "",
            directory -> {
              Platform.syncDirectory(directory);
              return () -> {};
            })
        .close();
  }

  private Path relative(String name) {
    return place.getFileSystem().getPath(name);
  }

  private DirectoryStream<Path> open() throws IOException {
    DirectoryStream<Path> entries = open("", Files::newDirectoryStream);
    if (entries instanceof SecureDirectoryStream<Path> secure) {
      try {
        var view = secure.getFileAttributeView(BasicFileAttributeView.class);
        Object key = view.readAttributes().fileKey();
        if (key != null && !key.equals(identity)) {
          throw new FileSystemException(path.toString(), null, "the directory was replaced");
        }
      } catch (IOException e) {
        entries.close();
        throw e;
      }
    }
    return entries;
  }
}
