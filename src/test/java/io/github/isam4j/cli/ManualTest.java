package io.github.isam4j.cli;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the sessions of docs/cli.md, in which {@code cat} shows a file that is to be made. */
class ManualTest {
  private static final Pattern SESSION = Pattern.compile("(?s)```console\n(.*?)```");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");
  private static final Pattern FIELD = Pattern.compile("\"(\\w+)\":");
  private static final Pattern FILE_NAME =
      Pattern.compile("\\w+\\.(csv|txt|dump)|(ages|books|shop)(-\\w+)?");

  @TempDir Path directory;
  private int lastStatus;

  @Test
  void everyExamplePrintsWhatTheManualShows() throws IOException {
    Examples.ages(directory);
    Examples.books(directory);
    Examples.shop(directory);
    String sessions =
        String.join("", SESSION.matcher(manual()).results().map(match -> match.group(1)).toList());
    List<String> steps = List.of(sessions.substring("$ ".length()).split("(?m)^\\$ "));
    assertTrue(steps.size() > 20);
    for (String step : steps) {
      String command = step.substring(0, step.indexOf('\n'));
      String shown = step.substring(command.length() + 1);
      assertEquals(withoutSizes(shown), withoutSizes(run(words(command), shown)), command);
    }
  }

  /** These figures follow from the stored format, which has tests of its own. */
  private static String withoutSizes(String output) {
    return output.replaceAll("[\\d,]+ bytes(, in pages| of heap)|[\\d.]+%\n", "");
  }

  @Test
  void theManualNamesEveryCommandAndFlag() throws IOException {
    String manual = manual();
    var commands = Isam.parserFor().getSubcommands();
    assertTrue(commands.size() > 10);
    commands.forEach(
        (name, command) -> {
          // The script that completes commands is too long to show.
          assertTrue(
              manual.contains((name.equals("completion") ? "(isam " : "$ isam ") + name), name);
          command
              .getCommandSpec()
              .options()
              .forEach(
                  option ->
                      assertTrue(manual.contains(option.longestName()), option.longestName()));
        });
  }

  @Test
  void theManualNamesEveryFieldOfStats() throws IOException {
    String json = Outcome.isam("stats", Examples.books(directory), "--json").ok();
    json += Outcome.isam("stats", Examples.shop(directory), "--json").ok();
    List<String> fields = FIELD.matcher(json).results().map(match -> match.group(1)).toList();
    assertTrue(fields.contains("kind"), json);
    for (String field : fields) {
      assertTrue(manual().contains("`" + field + "`"), field);
    }
  }

  private static String manual() throws IOException {
    return Files.readString(Path.of("docs", "cli.md"));
  }

  private List<String> words(String command) {
    List<String> words = new ArrayList<>();
    for (var match : WORD.matcher(command).results().toList()) {
      String word = match.group(match.group(1) != null ? 1 : 2);
      words.add(FILE_NAME.matcher(word).matches() ? directory.resolve(word).toString() : word);
    }
    return words;
  }

  private String run(List<String> words, String shown) throws IOException {
    if (words.get(0).equals("cat")) {
      Files.writeString(Path.of(words.get(1)), shown);
      return shown;
    } else if (words.equals(List.of("echo", "$?"))) {
      return lastStatus + "\n";
    } else if (words.get(0).equals("echo")) {
      if (words.get(2).equals(">")) {
        Files.writeString(Path.of(words.get(3)), "");
      }
      Files.writeString(Path.of(words.get(3)), words.get(1) + "\n", APPEND);
      return "";
    }
    assertEquals("isam", words.get(0));
    Outcome outcome = Outcome.isam(words.subList(1, words.size()).toArray());
    lastStatus = outcome.status();
    assertEquals(shown.startsWith("isam: "), lastStatus == 2, outcome.err());
    // A temporary directory's name may need the quotes that the manual's does not.
    return (outcome.err() + outcome.out())
        .replace(directory + File.separator, "")
        .replace("'people.csv'", "people.csv");
  }
}
