package io.github.isam4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PlainFindTest {
  @Test
  void whateverItReadsPicocliReadsAlike() {
    List<String> words =
        new ArrayList<>(
            List.of("a", "b", "7", "010", "true", "find", "", "-5", "--", "@a", "\"q\"", "x=y"));
    words.addAll(List.copyOf(words));
    words.addAll(
        Isam.parserFor().getSubcommands().get("find").getCommandSpec().optionsMap().keySet());
    var random = new Random(20);
    int read = 0;
    for (int round = 0; round < 3000; round++) {
      String[] args =
          Stream.concat(
                  Stream.of("find"),
                  random.ints(random.nextInt(7), 0, words.size()).mapToObj(words::get))
              .toArray(String[]::new);
      FindCommand plain = PlainFind.parse(args);
      if (plain != null) {
        Object parsed =
            Isam.parserFor(args).parseArgs(args).subcommand().commandSpec().userObject();
        assertEquals(fields((FindCommand) parsed), fields(plain), Arrays.toString(args));
        read++;
      }
    }
    assertTrue(read > 200, "Only " + read + " commands were plain");
  }

  private static List<?> fields(FindCommand find) {
    Selection rows = find.selection;
    return Arrays.asList(
        find.file.path,
        find.file.parent,
        find.column,
        find.value,
        find.floor,
        find.all,
        rows.prefix,
        rows.from,
        rows.to,
        rows.reverse,
        rows.limit,
        rows.count,
        rows.json);
  }
}
