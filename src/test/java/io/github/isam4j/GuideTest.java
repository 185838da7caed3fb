package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.manual.Example;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the Java blocks of the guide as one program. */
class GuideTest {
  @TempDir Path scratch;
  @TempDir Path data;

  @Test
  void theGuidePrintsWhatItSays() throws Throwable {
    String code = String.join("", Example.blocks("guide.md", "java"));
    assertTrue(code.contains("// prints "));
    new Example(code, "java.nio.file.Path dir", scratch).run(data);
  }
}
