package io.github.isam4j.codec;

/** Text in double quotes, with any inside it doubled, as in CSV. */
public final class Quoted {
  private Quoted() {}

  public static String encode(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }

  /** Appends the content of the quoted text at {@code from}, and returns where that ends. */
  public static int decode(String text, int from, StringBuilder content) {
    for (int at = from + 1; at < text.length(); at++) {
      if (text.charAt(at) == '"' && !text.startsWith("\"", ++at)) {
        return at;
      }
      content.append(text.charAt(at));
    }
    throw new IllegalArgumentException("a quote is not closed");
  }
}
