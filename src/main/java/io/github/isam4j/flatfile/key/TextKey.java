package io.github.isam4j.flatfile.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.Locale;

/** The key of a text: its normal form in UTF-8, with no zero byte. */
public final class TextKey {
  private TextKey() {}

  public static byte[] encode(String text, boolean foldCase) {
    if (isPrintableAscii(text)) {
      return (foldCase ? text.toLowerCase(Locale.ROOT) : text).getBytes(UTF_8);
    }
    return Normalizer.normalize(foldCase ? fold(plain(text)) : text, Normalizer.Form.NFC)
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replace("\1", "\1\2")
        .replace("\0", "\1\1")
        .getBytes(UTF_8);
  }

  private static boolean isPrintableAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }

  /** Puts ASCII for every kind of space, and for the full-width forms of East Asian keyboards. */
  public static String plain(String text) {
    if (isPrintableAscii(text)) {
      return text;
    }
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      char c = chars[i];
      chars[i] = Character.isSpaceChar(c) ? ' ' : c >= '！' && c <= '～' ? (char) (c - '！' + '!') : c;
    }
    return new String(chars);
  }

  /**
   * Going through upper case joins ß with ss. A final sigma is undone, since a prefix must fold as
   * the start of a word does, and the dot that İ leaves on its i is dropped.
   */
  private static String fold(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFD)
        .toLowerCase(Locale.ROOT)
        .toUpperCase(Locale.ROOT)
        .toLowerCase(Locale.ROOT)
        .replace('ς', 'σ')
        .replace("i\u0307", "i");
  }

  public static String trim(String cell) {
    int end = cell.length();
    while (end > 0 && isPadding(cell.charAt(end - 1))) {
      end--;
    }
    return trimStart(cell.substring(0, end));
  }

  public static String trimStart(String cell) {
    int start = 0;
    while (start < cell.length() && isPadding(cell.charAt(start))) {
      start++;
    }
    return cell.substring(start);
  }

  /** Control characters too: NUL fills fixed-length cells, and Ctrl-Z ends files from DOS. */
  private static boolean isPadding(char c) {
    return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B));
  }
}
