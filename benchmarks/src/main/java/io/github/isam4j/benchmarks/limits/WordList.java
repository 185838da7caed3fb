package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.Range;
import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Settings;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Loads a shuffled word list in a small heap, finds each word, and compares a scan with sort. */
final class WordList {
  private WordList() {}

  static void check(Settings settings, Findings findings) throws IOException {
    Path files = settings.scratch("word-files");
    Path shuffled = files.resolve("shuffled");
    Path sorted = files.resolve("sorted");
    String list = DataSet.WORD_LIST.toString();
    int count = DataSet.WORDS.count(settings);
    run(shuffled, "shuf", "-n", Integer.toString(count), "--random-source=" + list, list);
    run(sorted, "sort", "-u", shuffled.toString());
    try (var index = IsamIndex.open(settings.scratch("words"), Codec.STRING, Codec.INT)) {
      long start = System.nanoTime();
      try (Loader<String, Integer> loader = index.loader();
          Stream<String> words = Files.lines(shuffled)) {
        words.forEach(word -> loader.add(word, word.hashCode()));
        loader.commit();
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      try (Stream<String> words = Files.lines(shuffled)) {
        words.forEach(w -> Answers.check(Integer.valueOf(w.hashCode()).equals(index.get(w)), w));
      }
      try (BufferedReader expected = Files.newBufferedReader(sorted);
          Cursor<String, Integer> cursor = index.scan(Range.all())) {
        while (cursor.next()) {
          Answers.check(cursor.key().equals(expected.readLine()), "the order of a scan");
        }
        Answers.check(expected.readLine() == null, "a scan that ended early");
      }
      String words = Figures.exact(index.size()) + " shuffled words";
      findings.report("Time to load " + words, seconds, "s");
    }
  }

  private static void run(Path output, String... command) {
    ProcessBuilder process =
        new ProcessBuilder(command).inheritIO().redirectOutput(output.toFile());
    process.environment().put("LC_ALL", "C");
    if (!Jvm.succeeds(process)) {
      throw new IllegalStateException(String.join(" ", command) + " failed");
    }
  }
}
