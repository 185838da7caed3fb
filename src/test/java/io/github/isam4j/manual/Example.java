package io.github.isam4j.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.partitioningBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Statements from a page of the manual, compiled. A comment "// prints" in them is a promise. */
public final class Example {
  private static final Pattern PRINTS = Pattern.compile("// prints (.*)");

  private final String code;
  private final Path classes;

  /** The parameters, as a method declares them, are the variables that the page takes as given. */
  public Example(String code, String parameters, Path scratch) throws IOException {
    this.code = code;
    this.classes = Files.createTempDirectory(scratch, "classes");
    Map<Boolean, String> parts =
        code.replace("System.out.", "out.")
            .lines()
            .collect(partitioningBy(line -> line.startsWith("import "), joining("\n")));
    compile(
        """
        %s
        public class Page {
          public static void run(java.io.PrintStream out, %s) {
            %s
          }
        }
        """
            .formatted(parts.get(true), parameters, parts.get(false)));
  }

  /** The code blocks of one language in a page. */
  public static List<String> blocks(String page, String language) throws IOException {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```$")
        .matcher(Files.readString(Path.of("docs", page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private void compile(String source) throws IOException {
    Path file = Files.writeString(classes.resolve("Page.java"), source);
    var errors = new ByteArrayOutputStream();
    String classPath = System.getProperty("java.class.path");
    String[] arguments = {"-proc:none", "-encoding", "UTF-8", "-cp", classPath, file.toString()};
    int status = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments);
    assertEquals(0, status, errors.toString(UTF_8));
  }

  /** Fails unless it prints just what it promises, and throws what it throws. */
  public void run(Object... arguments) throws Throwable {
    var printed = new ByteArrayOutputStream();
    var out = new PrintStream(printed, true, UTF_8);
    try (var loader =
        new URLClassLoader(new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
      Stream.of(loader.loadClass("Page").getMethods())
          .filter(method -> method.getName().equals("run"))
          .findAny()
          .orElseThrow()
          .invoke(null, Stream.concat(Stream.of(out), Stream.of(arguments)).toArray());
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
    List<String> promised =
        PRINTS
            .matcher(code)
            .results()
            .flatMap(line -> Stream.of(line.group(1).split(" ⏎ ")))
            .toList();
    assertEquals(promised, printed.toString(UTF_8).lines().toList());
  }
}
