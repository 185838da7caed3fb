package io.github.isam4j.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the arguments of an ordinary {@code find} without picocli, whose reflection takes about a
 * quarter of a search's time. Anything unusual, and so every mistake, is left to picocli.
 */
final class PlainFind {
  private PlainFind() {}

  /** Returns null unless the arguments are a find that can be read in only one way. */
  static @Nullable FindCommand parse(String... args) {
    Iterator<String> words = List.of(args).iterator();
    if (!words.hasNext() || !words.next().equals("find")) {
      return null;
    }
    var find = new FindCommand();
    List<String> positional = new ArrayList<>();
    Set<String> flags = new HashSet<>();
    try {
      while (words.hasNext()) {
        String word = words.next();
        if (!word.startsWith("-")) {
          positional.add(word);
        } else if (!flags.add(word) || !set(find, word, words)) {
          return null;
        }
      }
      if (positional.size() < 2 || positional.size() > 3) {
        return null;
      }
      find.file.path = Path.of(positional.get(0));
    } catch (IllegalArgumentException unusual) {
      return null;
    }
    find.column = positional.get(1);
    find.value = positional.size() == 3 ? positional.get(2) : null;
    return find;
  }

  private static boolean set(FindCommand find, String flag, Iterator<String> words) {
    switch (flag) {
      case "--all" -> find.all = true;
      case "--count" -> find.selection.count = true;
      case "--json" -> find.selection.json = true;
      case "--reverse" -> find.selection.reverse = true;
      case "--floor" -> find.floor = value(words);
      case "--from" -> find.selection.from = value(words);
      case "--to" -> find.selection.to = value(words);
      case "--prefix" -> find.selection.prefix = value(words);
      case "--limit" -> find.selection.limit = Long.parseLong(value(words));
      case "--index-dir" -> find.file.parent = Path.of(value(words));
      default -> {
        return false;
      }
    }
    return true;
  }

  private static String value(Iterator<String> words) {
    String value = words.hasNext() ? words.next() : "-";
    if (value.startsWith("-")) {
      throw new IllegalArgumentException("It may be a flag");
    }
    return value;
  }
}
