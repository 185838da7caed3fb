package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileCommandsTest {
  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path directory) {
    file = directory.resolve("data.csv");
  }

  @Test
  void rowsArePrintedAsTheFileHasThemButInUtf8() throws IOException {
    Files.writeString(file, "k\tv\r\né\t\"a\n\"\"b\"\"\"\r\n", UTF_16);
    isam("index", file, "--key", "K").ok();
    assertEquals(new Outcome(0, "k\tv\né\t\"a\n\"\"b\"\"\"\n", ""), isam("find", file, "k", "é"));
    assertEquals(new Outcome(1, "k\tv\n", ""), isam("find", file, "1", "e"));
    assertEquals(new Outcome(0, "k\tv\n", ""), isam("find", file, "1", "é", "--limit", "0"));
  }

  @Test
  void valuesMayLookLikeFlagsOrArgumentFiles() throws IOException {
    Files.writeString(file, "-5,@" + file + "\n7,--all\n");
    isam("index", file, "--no-header", "--key", "1:number", "--key", "2").ok();
    assertEquals("1\n", isam("find", file, "1", "-5", "--count").ok());
    assertEquals("1\n", isam("find", file, "1", "--from", "-9", "--to", "-1.5", "--count").ok());
    assertEquals("1\n", isam("find", file, "2", "@" + file, "--count").ok());
    assertEquals("[\"7\",\"--all\"]\n", isam("find", file, "2", "--json", "--", "--all").ok());
  }

  @Test
  void jsonKeepsEveryCellWhateverTheHeader() throws IOException {
    Files.writeString(file, "a:b,x,x,\n1,\"\"\"\\\n\",\u0001,4,5\n2\n");
    isam("index", file, "--key", "a:b:number").ok();
    assertEquals(
        """
        {"a:b":"1","x":"\\"\\\\\\n","x_3":"\\u0001","4":"4","5":"5"}
        {"a:b":"2","x":"","x_3":"","4":""}
        """,
        isam("find", file, "a:b", "--all", "--json").ok());
    isam("index", file, "--key", "x").assertError("Columns 2 and 3");
  }

  @Test
  void aScreenShowsControlCharactersAndAPipeGetsThem() throws IOException {
    String cell = "x\u001b[2J\u009b\u202e";
    Files.writeString(file, "k,v\na," + cell + "\n");
    isam("index", file, "--key", "k").ok();
    assertEquals("k,v\na," + cell + "\n", isam("find", file, "k", "a").ok());
    assertEquals(
        "k,v\na,x\\u001b[2J\\u009b\\u202e\n", Outcome.run("", true, "find", file, "k", "a").ok());
    String json = Outcome.run("", true, "find", file, "k", "a", "--json").ok();
    assertEquals(cell, JsonParser.parseString(json).getAsJsonObject().get("v").getAsString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      index FILE --key nope | The header has 1 "k", 2 "n"
      index FILE --key k:float | has no column "k:float"
      index FILE --key 0 | has no column "0"
      index FILE --key k:number | --keep-invalid
      index FILE --key k --key 1:nocase | name the same column
      index FILE --key k --no-header | a column is a number from 1
      index FILE --key k --encoding klingon | --encoding does not know
      index FILE --key k --encoding ISO-2022-JP | Convert it to UTF-8
      index FILE --key k --delimiter ab | one character
      index FILE --key k --date-order ydm | dmy or mdy or ymd
      index FILE --key 1 --lines --delimiter ; | Only delimited rows
      index FILE --key 1 --record-length 0 | not 0 bytes
      index FILE --no-header | a column is a number from 1
      index FILE.missing --no-header | Name a column
      index FILE --header --no-header | Give only one of
      index FILE --key k:date --century 500 | from 1000 to 9900
      get FILE.isam abc | use isam find
      completion fish | bash and zsh
      index FILE.missing --key k | found none
      index FILE.isam --key k | found a directory
      find FILE.missing k a | found none
      find FILE k a | has no index
      find FILE nope a | no column "nope"
      find FILE n | Give one of
      find FILE n 1 --all | Give one of
      find FILE n one | Expected a number
      find FILE n --prefix 1 | Numbers have no prefixes
      find FILE n 1 --limit -1 | --limit
      find FILE n 1 --limt 1 | --limit
      get FILE a | use isam find
      fnid | find
      """)
  void aMistakeGetsOneMessageAndChangesNothing(String command, String message) throws IOException {
    Files.writeString(file, "k,n\na,1\n");
    isam("index", file, "--key", "n:number").ok();
    List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
    words.replaceAll(word -> word.replace("FILE", file.toString()));
    isam(words.toArray()).assertError(message);
    assertEquals("k,n\na,1\n", isam("find", file, "n", "1").ok());
    assertFalse(Files.exists(Path.of(file + ".missing.isam")));
  }

  @Test
  void aFileWithoutIndexesOrWithDamagedOnesSaysWhatToDo() throws IOException {
    Files.writeString(file, "k,n\na,1\n");
    isam("find", file, "k", "a").assertError("Run: isam index");
    isam("index", file, "--key", "k").ok();
    DirectoryCommandsTest.damage(Path.of(file + ".isam"));
    isam("find", file, "k", "a").assertError("Delete " + file + ".isam and index the file again");
  }

  @Test
  void aFlagThatAppliesToNoKeyIsReported() throws IOException {
    Files.writeString(file, "k,n\na,1\n");
    Outcome asText = isam("index", file, "--key", "n", "--decimal", "comma");
    assertTrue(asText.ok().contains("n:text") && asText.err().contains("--decimal has no effect"));
    assertEquals("", isam("index", file, "--key", "n:number", "--decimal", "comma").err());
  }

  @Test
  void aNameThatJavaCannotUseGetsAdvice() {
    isam("index", "a\0b", "--key", "1").assertError("LC_ALL");
  }

  @Test
  void everyCommandHasHelpWithAnExample() {
    for (String name : Isam.parserFor().getSubcommands().keySet()) {
      String help = isam(name, "--help").ok();
      assertTrue(help.contains("Example") && help.contains("\n  isam " + name + " "), help);
      assertEquals(help, isam("help", name).ok());
    }
    isam().assertError("Usage: isam");
    assertTrue(isam("--version").ok().startsWith("isam "));
  }
}
