package io.github.isam4j.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The memory that is left for files, from made-up copies of what Linux shows. */
class ResourcesTest {
  @TempDir Path root;

  @BeforeEach
  void describeTheMachine() throws IOException {
    write("proc/meminfo", "MemTotal:  9000 kB\nMemFree:  100 kB\nMemAvailable:    8000 kB\n");
  }

  @Test
  void withoutALimitItIsWhatTheMachineHasAvailable() throws IOException {
    write("proc/self/cgroup", "4:memory:/job\n0::/job\n");
    write("sys/fs/cgroup/job/memory.max", "max\n");
    write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9223372036854771712\n");
    assertEquals(8000 * 1024, Resources.fileCacheBytesOnLinux(root));
  }

  @Test
  void theTightestGroupAboveTheProcessCountsAndItsCachedFilesAreFree() throws IOException {
    write("proc/self/cgroup", "0::/pod/job\n");
    write("sys/fs/cgroup/pod/job/memory.max", "7000\n");
    write("sys/fs/cgroup/pod/memory.max", "6000\n");
    write("sys/fs/cgroup/pod/memory.high", "5000\n");
    write("sys/fs/cgroup/pod/memory.current", "4000\n");
    write("sys/fs/cgroup/pod/memory.stat", "anon 900\ninactive_file 2500\nactive_file 500\n");
    assertEquals(4000, Resources.fileCacheBytesOnLinux(root));
  }

  @Test
  void aContainerMaySeeItsGroupOfVersionOneAtTheMount() throws IOException {
    write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/a:b\n");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
    write("sys/fs/cgroup/memory/memory.usage_in_bytes", "4000\n");
    write(
        "sys/fs/cgroup/memory/memory.stat",
        "rss 1\nactive_file 1\ntotal_inactive_file 1500\ntotal_active_file 500\n");
    assertEquals(3000, Resources.fileCacheBytesOnLinux(root));
  }

  @Test
  void theRealSystemAnswersAnInterruptedThread() {
    Thread.currentThread().interrupt();
    try {
      assertTrue(Resources.fileCacheBytes() > 1 << 20);
      assertTrue(Resources.maxDescriptors() > 16);
    } finally {
      assertTrue(Thread.interrupted());
    }
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text);
  }
}
