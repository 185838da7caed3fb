package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs bin/isam and the completion script in real shells. */
@EnabledOnOs({OS.LINUX, OS.MAC})
@Timeout(120)
class LauncherTest {
  @TempDir Path directory;

  @Test
  void aLinkToTheLauncherRunsTheCommandWithSharedClasses() throws Exception {
    Path home = directory.resolve("clone");
    Path launcher = Files.createDirectories(home.resolve("bin")).resolve("isam");
    Files.copy(Path.of("bin/isam"), launcher, StandardCopyOption.COPY_ATTRIBUTES);
    Path links = Files.createDirectory(directory.resolve("links"));
    Files.createSymbolicLink(links.resolve("isam"), links.relativize(launcher));
    assertTrue(shell("links/isam; echo $?").endsWith("mvn package -DskipTests\n2\n"));

    packageTheCommand(Files.createDirectory(home.resolve("target")).resolve("isam4j-cli.jar"));
    isam("index", Files.writeString(directory.resolve("a b.csv"), "k\n* x\n"), "--key", "k").ok();
    assertEquals("k\n* x\n", shell("links/isam find 'a b.csv' k '* x'"));
    assertEquals(
        "k\n1\n",
        shell("ISAM_OPTS=-Xlog:class+load:file=loaded links/isam find 'a b.csv' k y; echo $?"));
    assertTrue(
        Files.readString(directory.resolve("loaded")).contains(".FindCommand source: shared"));
    assertEquals("1\n", shell("ls cache/isam4j | grep -c ."));

    // Neither a damaged archive nor a cache that cannot be made shows in the results.
    shell("for f in cache/isam4j/*/archive; do rm -f $f; echo damaged >$f; done");
    assertEquals("1\n", shell("links/isam find 'a b.csv' k --all --count"));
    assertEquals("1\n", shell("XDG_CACHE_HOME=loaded links/isam find 'a b.csv' k --all --count"));
  }

  @Test
  void bashCompletesCommandsAndFlags() throws Exception {
    Files.writeString(directory.resolve("script"), isam("completion").ok());
    String complete =
        "source ./script; COMP_WORDS=($LINE); COMP_LINE=$LINE; COMP_CWORD=$((${#COMP_WORDS[@]} - 1));"
            + " _complete_isam 2>/dev/null; echo ${COMPREPLY[*]}";
    assertEquals("find\n", shell("LINE='isam fi'; " + complete));
    assertEquals("--index-dir\n", shell("LINE='isam find a.csv --ind'; " + complete));
  }

  /** The build packages the real jar only after the tests. */
  private static void packageTheCommand(Path jar) throws IOException {
    var manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    main.put(Attributes.Name.MAIN_CLASS, Isam.class.getName());
    main.put(
        Attributes.Name.CLASS_PATH,
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> entry.matches(".*/(picocli|gson|slf4j-api|juniversalchardet)-[^/]*"))
            .map(entry -> Path.of(entry).toUri().getRawPath())
            .collect(Collectors.joining(" ")));
    Path classes = Path.of("target/classes");
    try (var out = new JarOutputStream(Files.newOutputStream(jar), manifest);
        var files = Files.walk(classes.resolve("io"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        out.putNextEntry(new JarEntry(classes.relativize(file).toString()));
        Files.copy(file, out);
      }
    }
  }

  private String shell(String script) throws IOException {
    var builder = new ProcessBuilder("bash", "-c", script).directory(directory.toFile());
    builder.environment().put("XDG_CACHE_HOME", directory.resolve("cache").toString());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().remove("JAVA_TOOL_OPTIONS"); // The JVM would announce it.
    return new String(
        builder.redirectErrorStream(true).start().getInputStream().readAllBytes(), UTF_8);
  }
}
