package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Files that are easy to misread, and mistakes that are easy to make. In the tables, a tilde is a
 * line end and an arrow a tab.
 */
class AwkwardFilesTest {
  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path directory) {
    file = directory.resolve("data.csv");
  }

  /** The text, the flags of index, a part of its note, a search, and the first cells it finds. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          k;p~a;75,-~b;9,50~c;2.300,–~        | --key p:number                  |              | p --from 70         | a c
          k,q~a,3~b,NULL~c,n/a~d,-~           | --key q:number                  | as empty: 3  | q NULL              | b c d
          k,q~a,NULL~b,n/a~                   | --key q:number --keep-invalid   | sort last: 1 | q n/a               | b
          k,d~a,23-Feb-10~b,10-Feb-23~        | --key d:date --date-order ymd   |              | d 2023-02-10        | a
          k,d~a,23-Feb-10~b,10-Feb-23~        | --key d:date                    | day first    | d 10-Feb-23         | b
          k,d~a,23-Feb-10~b,99-Feb-23~        | --key d:date                    | year first   | d 2023-02           | a
          k,d~a,2023-02-10~                   | --key d:date                    |              | d 10-Feb-23         | a
          k,d~a,1685693700~                   | --key d:date                    | Unix times   | d 2023-06-02        | a
          k,d~a,2023-06-02 08:15 PST~         | --key d:date                    | North Am     | d 2023-06-02T16:15Z | a
          k,d~a,5/20/23~b,12/31/22~           | --key d:date                    |              | d --to 2022         | b
          k,d~a,1/31/05~                      | --key d:date --century 1900     |              | d 1905              | a
          a,"x \\"y\\", z",7~b,"w",7~         | --no-header --key 3             | Backslashes  | 3 7                 | a b
          a→x\\~y→7~b→x\\→y→7~                | --no-header --key 3             | Backslashes  | 3 7                 | a b
          k,p,n~a,"C:\\t\\",1~b,D:\\,2~       | --key p                         |              | p C:\\t\\           | a
          k,p~a,x\\\\y~                       | --key p --backslash-escapes     |              | p x\\y              | a
          k,t~a,"Dear all,~thanks"~b,c~       | --key k                         |              | k --all             | a b
          k,t~a,"Hello~there, you"~           | --key k                         | --no-quotes  | k --all             | a
          k→t→n~a→"x→y"~                      | --key k                         | --no-quotes  | k --all             | a
          k   n~  a   1 ~ b  20~              | --key n:number --delimiter space |             | n 20                | b
          k m n~a  1~b x 2~                   | --key n:number --delimiter space |             | n 1                 | a
          `# by a tool that is long~# k  n~a  1~` | --key n --delimiter space   | line 2       | n 1                 | a
          h~a~b;c~                            | --key 1                         |              | 1 --all             | a b;c
          h~1,5~2,5~                          | --key 1                         |              | 1 --all             | 1,5 2,5
          Year,2023~k,v~a,x~                  | --key k                         | line 2       | k --all             | a
          By,Us~~k,v~a,x~b,y~                 | --key k                         | line 3       | k --all             | a b
          k,0,1~a,b,c~                        | --key 1                         | "k" or @1    | 1 c                 | a
          ,0,1~a,b,c~                         | --key @1                        |              | @1 a                | a
          k,n~a,1~b,2~~Total,3~               | --key n:number                  | footer       | n --all             | a b
          d,n~2023-01-02,1~Sum of all,1~      | --key d:date                    | footer       | d --all             | 2023-01-02
          n,k~1,a~(1 row)~                    | --key n:number                  | footer       | n --all             | 1
          k,n~Shell,1~Total,2~                | --key n:number                  |              | n --all             | Shell Total
          """)
  void isReadAsMeant(String text, String flags, String note, String search, String found)
      throws IOException {
    write(text);
    Outcome index = run("index", flags);
    index.ok();
    assertTrue(note == null ? index.err().isEmpty() : index.err().contains(note), index.err());
    assertEquals(found, find(search));
  }

  /** The text, the flags of index, a part of its message, the advice to follow, and the rows. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          k→t→n~a→"x→p~b→y→q~c→9"→r~   | --key k        | line 2         | --no-quotes            | 3
          n,t,m~1,",4~2,",5~           | --key n        | line 2         | --no-quotes            | 2
          n,t~1,"x~2,y"~               | --key n        | line 2         | --quotes               | 1
          k,p,n~a,x\\~b,3~              | --key k        | Backslashes    | --no-backslash-escapes | 2
          k,n~a,1~~Total,1~            | --key k        | footer         | --no-footer            | 2
          k,n~a,1~b,few                | --key n:number | line 3         | --keep-invalid         | 2
          k,n~a,1~b,few~               | --key n:number | is no number   | --keep-invalid         | 2
          d~2023-01-02 08:00 CST~      | --key d:date   | several time zones | --keep-invalid     | 1
          """)
  void adviceWorks(String text, String flags, String message, String advice, String rows)
      throws IOException {
    write(text);
    Outcome first = run("index", flags);
    assertTrue(first.err().contains(message) && first.err().contains(advice), first.err());
    // Where there are indexes now, the flag needs no key.
    String summary = run("index", first.status() == 0 ? advice : flags + " " + advice).ok();
    assertTrue(summary.startsWith("Indexed " + rows + " row"), summary);
  }

  @Test
  void aNarrowHeaderIsNotTakenForATitle() throws IOException {
    write("n,k~1,a~2,b,x,y~3,c,x,y~4,d,x,y~");
    run("index", "--key 1").assertError("If it is the header, 0 lines are above it. --skip");
    run("index", "--key b").assertError("has no column \"b\"");
    assertTrue(run("index", "--key 1 --skip 0").ok().startsWith("Indexed 4 rows"));
  }

  @Test
  void aYearInTheFutureIsReportedWithTheFlagThatMovesIt() throws IOException {
    write("k,d~a,1/31/68~b,1/31/05~");
    run("index", advised(run("index", "--key d:date"), "use (--century \\d+)")).ok();
    assertEquals("a b", find("d --all"));
    assertEquals("", run("index", "--key d:date").err());
    assertEquals("a", find("d 1968"));
  }

  @Test
  void anEscapeFarDownTheFileIsFound() throws IOException {
    write("k,t,n~" + "a,b,1~".repeat(2000) + "z,\"5\\\"\",2~");
    assertTrue(run("index", "--key n").err().contains("Backslashes"));
    assertEquals("z", find("n 2"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"k,v", "k;v", "b", "a", "y", "k:int"})
  void aMistypedKeyIsRefusedAndDropsNoIndex(String key) throws IOException {
    write("k,v~a,x~b,y~c,z~");
    run("index", "--key " + key).assertError("has no column");
    run("index", "--key k").ok();
    run("index", "--key " + key).assertError("has no column");
    assertEquals("a b c", find("k --all"));
  }

  @Test
  void theKeysThatARefusalSuggestsWork() throws IOException {
    write("k,n~a,1~");
    String two = advised(run("index", "--key k,n"), "own: (.*)");
    assertTrue(run("index", two).ok().endsWith("by k:text, n:text.\n"));
    String typed = advised(run("index", "--key n:int"), "as in (.*)");
    assertTrue(run("index", typed).ok().endsWith("by k:text, n:number.\n"));
  }

  @Test
  void aGuessNeverReplacesIndexesButAFlagDoes() throws IOException {
    write("By,Us~k,n~a,1~");
    run("index", "--key by").ok();
    run("index", "--key k").assertError("if the header is on line 2. --skip");
    assertEquals("a k", find("by --all"));
    assertTrue(run("index", "--key k --skip 1").ok().endsWith("by k:text.\n"));
  }

  @Test
  void flagsAreRememberedUntilTheFileIsReplaced() throws IOException {
    write("a;x~b;y~");
    run("index", "--key 1 --no-header --delimiter ;").ok();
    assertTrue(run("index", "--key 2").ok().startsWith("Indexed 2 rows"));
    assertTrue(run("index", "--header").ok().startsWith("Indexed 1 row"));
    write("k,v~c,z~");
    run("index", "--key 2").ok();
    assertEquals("c", find("2 z"));
  }

  @Test
  void aRangeOfNumbersInATextIndexGetsTheCommandThatMendsIt() throws IOException {
    write("k,n~a,20~b,200~");
    run("index", "--key 2").ok();
    assertEquals("", run("find", "n 20").err());
    run("index", advised(run("find", "n --from 10 --to 30"), "isam index .* (--key .*)")).ok();
    assertEquals(new Outcome(0, "k,n\na,20\n", ""), run("find", "n --from 10 --to 30"));
  }

  @Test
  void aBadRowThatIsAppendedGetsAdviceThatEndsTheNote() throws IOException {
    write("k,n~a,1~");
    run("index", "--key n:number").ok();
    Files.writeString(file, "b,few\nc,3\n", APPEND);
    assertEquals("a c", find("n --from 0"));
    run("index", advised(run("find", "n 1"), "with (--\\S+)\\. Add the flag to: isam index")).ok();
    assertEquals(new Outcome(0, "k,n\nb,few\n", ""), run("find", "n few"));
  }

  @Test
  void indexesMayLieInAnotherFolder(@TempDir Path elsewhere) throws IOException {
    write("k~a~");
    isam("find", file, "k", "a", "--index-dir", elsewhere).assertError("--index-dir");
    isam("index", file, "--key", "k", "--index-dir", elsewhere).ok();
    Files.writeString(file, "b\n", APPEND);
    assertEquals("k\nb\n", isam("find", file, "k", "b", "--index-dir", elsewhere).ok());
    assertArrayEquals(new String[] {"data.csv"}, file.getParent().toFile().list());
    isam("verify", elsewhere.resolve("data.csv.isam")).ok();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {"k":1,"v":2}~{"k":3,"v":4}~ | is JSON
          [~  {~    "k": 1~  }~]~      | is JSON
          ["k","v"]~[1,2]~             | is JSON
          <?xml version="1.0"?>~<a/>~  | is XML
          <!DOCTYPE html>~             | is HTML
          BZh91AY&SYxx                 | bzip2
          %PDF-1.7~                    | PDF
          """)
  void whatIsNoTableIsNamed(String text, String cause) throws IOException {
    write(text);
    run("index", "--key 1").assertError(cause);
  }

  private void write(String text) throws IOException {
    Files.writeString(file, text.replace('~', '\n').replace('→', '\t'));
  }

  private Outcome run(String command, String words) {
    return isam(Stream.concat(Stream.of(command, file), Stream.of(words.split(" "))).toArray());
  }

  private static String advised(Outcome outcome, String pattern) {
    Matcher advice = Pattern.compile(pattern).matcher(outcome.err());
    assertTrue(advice.find(), outcome.err());
    return advice.group(1);
  }

  /** The first cell of each row that is found. */
  private String find(String search) {
    return run("find", search + " --json")
        .ok()
        .lines()
        .map(line -> line.replaceFirst("^(?:\\{\"[^\"]*\":|\\[)\"([^\"]*)\".*", "$1"))
        .collect(Collectors.joining(" "));
  }
}
