package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncodingsTest {
  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path directory) {
    file = directory.resolve("data.csv");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252, Mühle",
    "windows-1252, São Tomé",
    "windows-1252, España",
    "windows-1252, crème à 5 €",
    "windows-1250, Łódź",
    "windows-1251, Этот файл сохранён в старой кодировке и читается верно",
    "windows-31j, これは日本語の文章で、文字コードの判定に使います～"
  })
  void aCodePageThatIsSureIsTakenWithANoteAndRemembered(String encoding, String name)
      throws IOException {
    write(name, encoding);
    Outcome first = isam("index", file, "--key", "name");
    assertTrue(first.err().contains("read as " + encoding + ", as in \"2," + name), first.err());
    assertEquals("", isam("index", file, "--key", "id").err());
    assertFinds(name);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251, Тверь",
    "windows-31j, ねじ",
    "x-windows-949, 나사",
    "GBK, 螺丝",
    "windows-1253, βίδα"
  })
  void aShortTextInAnotherScriptGetsSuggestionsThatWork(String encoding, String name)
      throws IOException {
    write(name, encoding);
    Outcome refusal = isam("index", file, "--key", "name");
    refusal.assertError("line 3");
    assertFalse(refusal.err().contains("1252"), refusal.err());
    Matcher advice =
        Pattern.compile("--encoding (\\S+) it would read \"2," + name).matcher(refusal.err());
    assertTrue(advice.find(), refusal.err());
    isam("index", file, "--key", "name", "--encoding", advice.group(1)).ok();
    isam("index", file, "--key", "id").ok();
    assertFinds(name);
  }

  @ParameterizedTest
  @CsvSource({
    "cp932, windows-31j, ～①",
    "CP949, x-windows-949, 똠",
    "cp950, x-windows-950, €",
    "874, x-windows-874, €"
  })
  void theNumberOfACodePageMeansThatOfWindows(String typed, String encoding, String name)
      throws IOException {
    write(name, encoding);
    isam("index", file, "--key", "name", "--encoding", typed).ok();
    assertFinds(name);
  }

  @Test
  void aFileThatIsPartlyUtf8IsNotTakenForACodePage() throws IOException {
    write("Mühle", "UTF-8");
    Files.writeString(file, "3,Bäcker\n", ISO_8859_1, APPEND);
    isam("index", file, "--key", "name").assertError("Other text in the file is UTF-8");
  }

  @Test
  void aRememberedCodePageIsDoubtedOnceTheFileIsSavedAnotherWay() throws IOException {
    write("Mühle", "windows-1252");
    isam("index", file, "--key", "name").ok();
    write("Łódź", "windows-1250");
    assertTrue(isam("index", file).err().contains("--encoding windows-1250"));
    write("Mühle", "UTF-8");
    assertTrue(isam("index", file).err().contains("now read as UTF-8"));
    assertFinds("Mühle");
  }

  @Test
  void aNameInTheHeaderNeedNotBeAscii() throws IOException {
    Files.writeString(file, "Jahr,2023\nGröße,id\nL,1\n", ISO_8859_1);
    isam("index", file, "--key", "größe").ok();
    assertEquals("1\n", isam("find", file, "größe", "L", "--count").ok());
  }

  private void write(String name, String encoding) throws IOException {
    Files.writeString(file, "id,name\n1,a\n2," + name + "\n", Charset.forName(encoding));
  }

  private void assertFinds(String name) {
    assertEquals(new Outcome(0, "id,name\n2," + name + "\n", ""), isam("find", file, "name", name));
  }
}
