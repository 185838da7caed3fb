package io.github.isam4j.storage;

import io.github.isam4j.support.Wait;
import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What differs between operating systems and file systems, and what is done about it. */
final class Platform {
  static final boolean WINDOWS = System.getProperty("os.name", "").startsWith("Windows");
  static final boolean LINUX = System.getProperty("os.name", "").equals("Linux");

  private static final long SHARING_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final long SHARING_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  /** The C library's words for EINVAL, ENOTSUP, ENOSYS and EBADF. Java gives no error number. */
  private static final List<String> UNSUPPORTED =
      List.of("Invalid argument", "ot supported", "not implemented", "Bad file descriptor");

  private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

  private Platform() {}

  /** A call to the operating system. */
  interface Call<T extends @Nullable Object> {
    T run() throws IOException;
  }

  /** Warns of a weakness of the platform, the first time that this process meets it. */
  static void warnOnce(String weakness, String message) {
    if (WARNED.add(weakness)) {
      LoggerFactory.getLogger(FileSystem.class).warn(message);
    }
  }

  /**
   * On Windows, repeats a call while another program has the file open, as a virus scanner or a
   * reader may. Java reports that as a plain {@code FileSystemException}, or as denied access.
   */
  static <T extends @Nullable Object> T despiteSharing(Call<T> call) throws IOException {
    if (!WINDOWS) {
      return call.run();
    }
    try (var wait = new Wait(() -> "another program to close a file")) {
      while (true) {
        try {
          return call.run();
        } catch (FileSystemException e) {
          boolean inUse =
              e.getClass() == FileSystemException.class || e instanceof AccessDeniedException;
          if (!inUse || wait.waitedNanos() > SHARING_PATIENCE_NANOS) {
            throw e;
          }
          wait.attempt(Platform::sleep, SHARING_PAUSE_NANOS);
        }
      }
    }
  }

  private static boolean sleep(long nanos) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(nanos);
    return false;
  }

  /** Syncs a directory's names, where the storage can. */
  static void syncDirectory(Path directory) throws IOException {
    if (WINDOWS) {
      return; // Java cannot open a directory there.
    }
    try {
      force(directory);
    } catch (IOException | UnsupportedOperationException e) {
      if (e instanceof IOException failure && !meansUnsupported(failure)) {
        throw failure;
      }
      warnOnce(
          "directory sync",
          "The storage at %s cannot sync a directory (%s). A killed process loses nothing, but a power loss may undo recent creations and renames of files, and so lose synced commits or damage an index."
              .formatted(directory, e.getMessage()));
    }
  }

  private static void force(Path path) throws IOException {
    try (var channel = AsynchronousFileChannel.open(path, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  private static boolean meansUnsupported(IOException failure) {
    String reason = DiskFileSystem.reason(failure);
    if (UNSUPPORTED.stream().anyMatch(reason::contains)) {
      return true;
    }
    try {
      // This fails with EINVAL, and so shows how the process's locale words that.
      force(Path.of("/dev/null"));
      return false;
    } catch (IOException invalid) {
      return Objects.equals(invalid.getMessage(), failure.getMessage());
    }
  }

  /**
   * Returns the type of the file system that holds a directory on Linux, or "" if it is unknown. It
   * goes by the device, since {@code Files.getFileStore} takes the first mount at a path, which a
   * later one may hide.
   */
  static String fileSystemType(Path directory) {
    if (!LINUX) {
      return "";
    }
    try {
      return typeOfDevice(
          (Long) Files.getAttribute(directory, "unix:dev"),
          Files.readAllLines(Path.of("/proc/self/mountinfo"), StandardCharsets.ISO_8859_1));
    } catch (IOException | UnsupportedOperationException unknown) {
      return "";
    }
  }

  /** In a line of mountinfo, the third field is the device, and the type follows a lone dash. */
  static String typeOfDevice(long device, List<String> mountInfo) {
    long major = ((device >>> 8) & 0xfff) | ((device >>> 32) & 0xfffff000L);
    long minor = (device & 0xff) | ((device >>> 12) & 0xffffff00L);
    for (String line : mountInfo) {
      List<String> fields = List.of(line.split(" ", -1));
      int dash = fields.indexOf("-");
      if (dash > 2 && dash + 1 < fields.size() && fields.get(2).equals(major + ":" + minor)) {
        return fields.get(dash + 1);
      }
    }
    return "";
  }
}
