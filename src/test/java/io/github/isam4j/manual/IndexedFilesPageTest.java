package io.github.isam4j.manual;

import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexedFilesPageTest {
  private static final String PAGE = "indexed-files.md";
  private static final String IMPORTS =
      "import io.github.isam4j.flatfile.*;\nimport java.util.List;\n";

  @TempDir Path scratch;

  @Test
  void theExampleFindsWhatItSays() throws Throwable {
    exampleOf(String.join("", Example.blocks(PAGE, "java"))).run(people());
  }

  @Test
  void aBrokenPromiseIsNoticed() throws IOException {
    String code = String.join("", Example.blocks(PAGE, "java"));
    Example wrong = exampleOf(code.replace("// prints Ada", "// prints Kurt"));
    Path file = people();
    assertThrows(AssertionError.class, () -> wrong.run(file));
  }

  private Example exampleOf(String code) throws IOException {
    return new Example(IMPORTS + code, "java.nio.file.Path file", scratch);
  }

  private Path people() throws IOException {
    return Files.writeString(scratch.resolve("people.csv"), Example.blocks(PAGE, "csv").get(0));
  }
}
