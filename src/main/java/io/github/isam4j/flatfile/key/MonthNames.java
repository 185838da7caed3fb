package io.github.isam4j.flatfile.key;

import java.text.Normalizer;
import java.util.List;

/**
 * The names of months and weekdays. They are listed here because the JDK's change from one release
 * to the next, and a stored key must not.
 */
final class MonthNames {
  /** English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
  private static final List<String> MONTHS =
      List.of(
          " january januar janner janvier enero gennaio janeiro januari",
          " february februar fevrier febrero febbraio fevereiro februari",
          " march marz mrz mars marzo marco maart mrt",
          " april avril abril aprile",
          " may mai mayo maggio maio mei",
          " june juni juin junio giugno junho",
          " july juli juillet julio luglio julho",
          " august aout agosto augustus",
          " september septembre septiembre settembre setembro",
          " october oktober octobre octubre ottobre outubro",
          " november novembre noviembre novembro",
          " december dezember decembre diciembre dicembre dezembro");

  private static final String WEEKDAYS =
      " monday tuesday wednesday thursday friday saturday sunday";
  private static final String OTHER_WEEKDAYS =
      " montag dienstag mittwoch donnerstag freitag samstag sonntag"
          + " lundi mardi mercredi jeudi vendredi samedi dimanche"
          + " lunes martes miercoles jueves viernes sabado domingo"
          + " lunedi martedi mercoledi giovedi venerdi sabato domenica"
          + " segunda terca quarta quinta sexta"
          + " maandag dinsdag woensdag donderdag vrijdag zaterdag zondag";
  private static final int MIN_LETTERS = 3;

  private MonthNames() {}

  /** The one month, from 1, whose name begins with this word; otherwise 0. */
  static int month(String word) {
    String start = " ".concat(folded(word));
    int found = 0;
    for (int i = 0; i < MONTHS.size() && word.length() >= MIN_LETTERS; i++) {
      if (MONTHS.get(i).contains(start)) {
        if (found != 0) {
          return 0;
        }
        found = i + 1;
      }
    }
    return found;
  }

  /** Other languages than English count only at the start of a date, where two letters do. */
  static boolean isWeekday(String word, boolean isFirst) {
    String start = " ".concat(folded(word));
    return (word.length() >= MIN_LETTERS && WEEKDAYS.contains(start))
        || (isFirst && word.length() >= 2 && OTHER_WEEKDAYS.contains(start));
  }

  /** In lower case, and without accents. */
  private static String folded(String word) {
    var folded = new StringBuilder();
    for (char c : Normalizer.normalize(word, Normalizer.Form.NFD).toCharArray()) {
      if (Character.getType(c) != Character.NON_SPACING_MARK) {
        folded.append(Character.toLowerCase(c));
      }
    }
    return folded.toString();
  }
}
