package io.github.isam4j.cli;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The names of code pages, and what text looks like in the right one. */
final class CodePages {
  /** Where Java takes a name for IBM's code page or does not know it, others mean this. */
  private static final Map<String, String> ALIASES =
      Map.of(
          "cp874", "x-windows-874",
          "cp932", "windows-31j",
          "cp949", "x-windows-949",
          "cp950", "x-windows-950",
          "cp65001", "UTF-8",
          "uhc", "x-windows-949",
          "latin1", "ISO-8859-1",
          "utf8sig", "UTF-8",
          "macroman", "MacRoman",
          "macintosh", "MacRoman");

  /** The letters that each language adds to ASCII. In the West, names bring an é into all. */
  private static final List<String> WESTERN =
      List.of(
          "äöüßé",
          "àâæçèéêëîïôœùûüÿ",
          "áéíñóúü",
          "áàâãçéêíóôõú",
          "àèéìòù",
          "åäöæøüé",
          "áæðéíóöúýþ",
          "ëïöüèéó");

  private static final List<String> EASTERN =
      List.of("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž");

  /** What none of these languages spells, and a letter of another code page often gives. */
  private static final Pattern NEVER =
      Pattern.compile(
          "(?iu)ń[aeiou]|ñ(?![aeiouáéíóú])|ăo|õ[^e]|[ŕĺ](?!\\p{L})|(?<!\\p{L})[ŕĺð]|þ[^aeiouáéíóúýæöjrv]"
              + "|[bcfglmnprstv][čř](?![aeiouáéěíůýkn])");

  /** The code pages for Latin letters, the commonest first, with their languages. */
  private static final List<Map.Entry<String, List<String>>> LATIN =
      List.of(
          Map.entry("windows-1252", WESTERN),
          Map.entry("windows-1250", EASTERN),
          Map.entry("ISO-8859-2", EASTERN),
          Map.entry("windows-1254", List.of("çğıiöşüâîû")),
          Map.entry("windows-1257", List.of("ąčęėįšųūž", "āčēģīķļņšūž")),
          Map.entry("MacRoman", WESTERN),
          Map.entry("IBM850", WESTERN));

  /** For a text that is too short for the detector. */
  static final List<String> OTHER_SCRIPTS =
      List.of(
          "windows-1251",
          "x-windows-949",
          "windows-31j",
          "GBK",
          "Big5",
          "EUC-JP",
          "windows-1253",
          "windows-1255",
          "windows-1256",
          "x-windows-874");

  /** Signs that may touch a letter, and those that stand apart from words or at their ends. */
  private static final String JOINERS = "’‘´–—…\u00a0\u00ad·×µ°";

  private static final String SIGNS = "“”„«»¡¿ºª®™©²³€£¥¢§•±½¼¾‰÷";

  private CodePages() {}

  static Charset forName(String name) {
    String plain =
        name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "").replaceFirst("^(?=\\d)", "cp");
    try {
      return Charset.forName(ALIASES.getOrDefault(plain, plain.matches("cp\\d+") ? plain : name));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--encoding does not know '%s'. Names look like UTF-8, windows-1252, ISO-8859-2 or Shift_JIS."
              .formatted(name),
          e);
    }
  }

  /** Whether a code page is so seldom met that a few letters are no evidence for it. */
  static boolean isRare(String name) {
    return name.equals("MacRoman") || name.equals("IBM850");
  }

  /** The text, or null if the bytes are not valid in this code page. */
  static @Nullable String decode(byte[] bytes, String name) {
    try {
      return Charset.forName(name).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return null;
    }
  }

  /**
   * The code pages in which the bytes are words in Latin letters, the likeliest first. Of several
   * that give the same text, only the first is listed.
   */
  static List<String> latinReadings(byte[] bytes) {
    Map<String, String> byText = new LinkedHashMap<>();
    for (var page : LATIN) {
      String text = decode(bytes, page.getKey());
      if (text != null
          && (!isRare(page.getKey()) || hasLowLetter(bytes))
          && isLatin(text)
          && !NEVER.matcher(text).find()
          && isInOneOf(text, page.getValue())) {
        byText.putIfAbsent(text, page.getKey());
      }
    }
    // A list of names mixes languages.
    String western = decode(bytes, LATIN.get(0).getKey());
    if (byText.isEmpty()
        && western != null
        && isLatin(western)
        && isInOneOf(western, List.of(String.join("", WESTERN) + "šž"))) {
      byText.put(western, LATIN.get(0).getKey());
    }
    return List.copyOf(byText.values());
  }

  /** The code pages of DOS and the old Macintosh have their common letters below 0xA6. */
  private static boolean hasLowLetter(byte[] bytes) {
    int low = 0;
    int high = 0;
    for (byte b : bytes) {
      low += b < 0 && (b & 0xFF) < 0xA6 ? 1 : 0;
      high += b < 0 ? 1 : 0;
    }
    return 2 * low >= high;
  }

  private static boolean isInOneOf(String text, List<String> alphabets) {
    int[] letters =
        text.chars().filter(CodePages::isAccented).map(Character::toLowerCase).distinct().toArray();
    return alphabets.stream()
        .anyMatch(known -> Arrays.stream(letters).allMatch(c -> known.indexOf(c) >= 0));
  }

  private static boolean isAccented(int c) {
    return c > 0x7F && Character.isLetter(c) && (JOINERS + SIGNS).indexOf(c) < 0;
  }

  /** Whether accents stand within ordinary words, as they do not if another script is misread. */
  private static boolean isLatin(String text) {
    int odd = 0;
    int accents = 0;
    int beside = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      char before = i > 0 ? text.charAt(i - 1) : ' ';
      char after = i + 1 < text.length() ? text.charAt(i + 1) : ' ';
      if (isAccented(c)) {
        accents++;
        beside += isAsciiLetter(before) || isAsciiLetter(after) ? 1 : 0;
        boolean isLostCapital = Character.isUpperCase(c) && Character.isLowerCase(before);
        boolean isLostSmall = c != 'ß' && Character.isLowerCase(c) && Character.isUpperCase(after);
        odd += isLostCapital || isLostSmall || (c == 'ß' && !Character.isLetter(before)) ? 1 : 0;
      } else if (c > 0x7F && JOINERS.indexOf(c) < 0) {
        boolean isInWord = Character.isLetter(before) && Character.isLetter(after);
        boolean isMoneyWord = "€£¥¢".indexOf(c) >= 0 && Character.isLetter(after);
        odd +=
            SIGNS.indexOf(c) < 0 || isInWord || isMoneyWord || (after > 0x7F && before > 0x7F)
                ? 1
                : 0;
      } else if (c > 0x7F) {
        odd += isAccented(before) && !isAsciiLetter(after) && after > 0x7F ? 1 : 0;
      }
    }
    return 50 * odd <= accents && 2 * beside >= accents && (beside > 0 || accents == 0);
  }

  private static boolean isAsciiLetter(char c) {
    return c < 0x80 && Character.isLetter(c);
  }

  /** Whether the text has words of one script that is not Latin, in the usual letter case. */
  static boolean isOtherScript(String text) {
    long foreign = text.chars().filter(c -> c > 0x7F).count();
    long sound = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      char before = i > 0 ? text.charAt(i - 1) : ' ';
      boolean isLetter =
          Character.isLetter(c) || Character.getType(c) == Character.NON_SPACING_MARK;
      boolean isMisplaced = Character.isLowerCase(before) && Character.isUpperCase(c);
      boolean isInLatinWord = c < 0x3000 && isAsciiLetter(before);
      sound += c >= 0x370 && isLetter && !isMisplaced && !isInLatinWord ? 1 : 0;
    }
    return 5 * sound >= 4 * foreign;
  }
}
