package io.github.isam4j.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Says which process has a directory open for writing. The record alone proves nothing: it keeps
 * another writer out only while that process can be seen to hold this very directory's lock file.
 * So a record that was copied, restored or left by a dead process never blocks.
 *
 * @param token differs for each taking of the lock, already in its first eight characters
 * @param scope the boot and the process id namespace, in which alone the id means anything
 * @param directory the identity of the directory that the record was written in
 */
record OwnerRecord(String token, long pid, long startMillis, String scope, String directory) {
  static final int MAX_BYTES = 4096;

  private static final Pattern FORMAT =
      Pattern.compile("(.+)\npid (\\d{1,18})\nstarted (\\d{1,18})\nscope (.*)\ndirectory (.*)\n");

  private static final Path PROCESSES = Path.of("/proc");
  private static final long OWN_PID = findOwnPid();
  private static final long OWN_START_MILLIS = startOf(ProcessHandle.current());
  private static final String OWN_SCOPE = findOwnScope();

  static OwnerRecord ofThisProcess(DiskDirectory directory) {
    String token = UUID.randomUUID().toString();
    return new OwnerRecord(token, OWN_PID, OWN_START_MILLIS, OWN_SCOPE, nameOf(directory));
  }

  /** Returns null for text that is no record, such as a power loss may leave. */
  static @Nullable OwnerRecord parse(String text) {
    Matcher fields = FORMAT.matcher(text);
    return fields.lookingAt()
        ? new OwnerRecord(
            fields.group(1),
            Long.parseLong(fields.group(2)),
            Long.parseLong(fields.group(3)),
            fields.group(4),
            fields.group(5))
        : null;
  }

  String text() {
    return "%s\npid %s\nstarted %s\nscope %s\ndirectory %s\n"
        .formatted(token, pid, startMillis, scope, directory);
  }

  boolean isOf(DiskDirectory candidate) {
    return directory.equals(nameOf(candidate));
  }

  /** Whether this process can tell if the owner lives. In another container it cannot. */
  boolean isVisible() {
    return scope.equals(OWN_SCOPE);
  }

  boolean isOfThisProcess() {
    return isVisible() && pid == OWN_PID;
  }

  /** Whether the owner still has a directory open for writing, as far as this process can see. */
  boolean holds(DiskDirectory candidate) throws IOException {
    if (!isOf(candidate) || !isVisible()) {
      return false;
    }
    Path lock = candidate.locate().resolve(SegmentNames.LOCK);
    Path process = PROCESSES.resolve(Long.toString(pid));
    try {
      return DiskDirectory.list(process.resolve("fd")).stream()
          .anyMatch(descriptor -> isOnLock(descriptor, lock, candidate));
    } catch (IOException endedOrHidden) {
      // Another user's descriptors are hidden, and other systems have no /proc.
      return !isOfThisProcess() && isRunning(process);
    }
  }

  private static boolean isOnLock(Path descriptor, Path lock, DiskDirectory directory) {
    Path target = DiskDirectory.targetOf(descriptor);
    Path parent = target.getParent();
    if (parent == null
        || !(target.endsWith(SegmentNames.LOCK)
            || target.endsWith(SegmentNames.LOCK + " (deleted)"))) {
      return false;
    }
    try {
      // The owner may have the directory mounted at another path.
      return directory.isAt(parent) || Files.isSameFile(descriptor, lock);
    } catch (IOException closedOrDeleted) {
      return false;
    }
  }

  private boolean isRunning(Path process) {
    Optional<ProcessHandle> owner = ProcessHandle.of(pid);
    if (startMillis == 0 || owner.isEmpty() || startOf(owner.get()) != startMillis) {
      return false;
    }
    try {
      // A zombie has ended, and only waits for its parent to notice.
      String status = Files.readString(process.resolve("stat"), ISO_8859_1);
      return !status.startsWith(") Z", status.lastIndexOf(')'));
    } catch (IOException e) {
      return !(Platform.LINUX && e instanceof NoSuchFileException);
    }
  }

  private static String nameOf(DiskDirectory directory) {
    return directory.identity().toString().replaceAll("[^!-~]", "?");
  }

  private static long startOf(ProcessHandle process) {
    return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
  }

  /** The id under which {@code /proc} shows this process, which a namespace may make another. */
  private static long findOwnPid() {
    String shown = DiskDirectory.targetOf(PROCESSES.resolve("self")).toString();
    return shown.matches("\\d{1,18}") ? Long.parseLong(shown) : ProcessHandle.current().pid();
  }

  private static String findOwnScope() {
    try {
      return Files.readString(PROCESSES.resolve("sys/kernel/random/boot_id"), ISO_8859_1).strip()
          + " "
          + DiskDirectory.targetOf(PROCESSES.resolve("self/ns/pid"));
    } catch (IOException notLinux) {
      return "";
    }
  }
}
