package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.harness.TextFiles;
import java.nio.file.Path;

/** A Markdown file in which comments mark the blocks that are generated. */
final class Page {
  private final Path file;
  private String text;

  Page(Path file) {
    this.file = file;
    text = TextFiles.read(file);
  }

  void replace(String block, String content) {
    String opening = "<!-- generated: " + block + " -->\n";
    int start = text.indexOf(opening);
    int end = text.indexOf("<!-- end: " + block + " -->");
    if (start < 0 || end < start) {
      throw new IllegalArgumentException(file + " lacks the marks of the block " + block);
    }
    text = text.substring(0, start) + opening + "\n" + content + "\n" + text.substring(end);
  }

  void save() {
    TextFiles.write(file, text);
  }
}
