package comove.panel.internal;

import comove.panel.InputException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.time.temporal.IsoFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one date cell as far as it can be read alone; {@link Timeline} settles the rest. */
public final class Stamps {
  private static final int LONGEST = 48;

  /** Smaller numbers are row numbers or values, not days since 1900. */
  private static final int FIRST_SERIAL = 1000;

  private static final Pattern TIME =
      Pattern.compile(
          "[T ] ?\\d{1,2}:\\d\\d(:\\d\\d([.,]\\d+)?)? ?([AP]M)? ?(Z|UTC|GMT)? ?([+-]\\d\\d:?(\\d\\d)?)?$",
          Pattern.CASE_INSENSITIVE);

  private Stamps() {}

  /** What the fields of a stamp mean. A year below 100 lacks its century. */
  enum Kind {
    /** Year, month, day. */
    DAY,
    /** Year, month and day of the Thursday of an ISO week. */
    WEEK,
    /** Year, month. */
    MONTH,
    /** Year, quarter. */
    QUARTER,
    /** Year, half-year. */
    HALF,
    /** Year and a month or a quarter, as in 2020:1. */
    NUMBERED,
    /** The three numbers of 01/02/2020 or 01/02/03 as they are written. */
    UNORDERED,
    /** The same with points between them, which puts the day first by custom. */
    DOTTED,
    /** A year or a spreadsheet's serial number. */
    NUMBER
  }

  record Stamp(Kind kind, int a, int b, int c) {}

  /** The day that a spreadsheet means. Its calendar has a 29 February 1900. */
  static LocalDate fromSerial(int serial) {
    return LocalDate.of(1899, 12, 30).plusDays(serial > 60 ? serial : serial + 1L);
  }

  static boolean isDay(int year, int month, int day) {
    return month >= 1
        && month <= 12
        && day >= 1
        && day <= Month.of(month).length(Year.isLeap(year));
  }

  /** Reads a month by its number, or by its name or the first three letters of that. */
  public static Month month(String text) {
    String word = Text.wholeNumber(Text.strip(text)).toUpperCase(Locale.ROOT);
    for (Month month : Month.values()) {
      if (word.matches("0?" + month.getValue())
          || (word.length() >= 3 && month.name().startsWith(word))) {
        return month;
      }
    }
    throw new InputException(Text.quote(text) + " is not a month; write it as March or 3");
  }

  /** The stamp in a cell, or null if it holds no date. */
  static @Nullable Stamp parse(String cell) {
    if (cell.isEmpty() || cell.length() > LONGEST || !Character.isLetterOrDigit(cell.charAt(0))) {
      return null;
    }
    String text = cell;
    if (text.length() > 10 && text.indexOf(':') > 6) {
      Matcher time = TIME.matcher(text);
      text = time.find() ? text.substring(0, time.start()) : text;
    }
    // The shape has Y for a run of four or five digits, n for a shorter one, L for a longer one,
    // B for a month's name, M, Q or W for those letters, and H for H or S.
    StringBuilder shape = new StringBuilder();
    List<Integer> values = new ArrayList<>();
    char separator = 0;
    for (int i = 0, end; i < text.length(); i = end) {
      char c = text.charAt(i);
      end = i + 1;
      if (isDigit(c)) {
        while (end < text.length() && isDigit(text.charAt(end))) {
          end++;
        }
        if (end - i > 8 || end - i == 3) {
          return null;
        }
        shape.append(end - i <= 2 ? 'n' : end - i <= 5 ? 'Y' : 'L');
        values.add(Integer.parseInt(text, i, end, 10));
      } else if (Character.isLetter(c)) {
        while (end < text.length() && Character.isLetter(text.charAt(end))) {
          end++;
        }
        if (!word(text.substring(i, end).toUpperCase(Locale.ROOT), shape, values)) {
          return null;
        }
      } else if ("-/.:,_".indexOf(c) < 0 && !Text.isSpace(c)) {
        return null;
      } else if (separator == 0) {
        separator = c;
      }
    }
    while (values.size() < 3) {
      values.add(0);
    }
    return stamp(shape.toString(), values.get(0), values.get(1), values.get(2), separator, text);
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean word(String word, StringBuilder shape, List<Integer> values) {
    if (word.equals("M") || word.equals("Q") || word.equals("W")) {
      shape.append(word);
      return true;
    }
    if (word.equals("H") || word.equals("S")) {
      shape.append('H');
      return true;
    }
    for (Month month : Month.values()) {
      if (word.length() >= 3 && month.name().startsWith(word)) {
        shape.append('B');
        values.add(month.getValue());
        return true;
      }
    }
    for (DayOfWeek day : DayOfWeek.values()) {
      if (word.length() >= 3 && day.name().startsWith(word)) {
        return true;
      }
    }
    return List.of("ST", "ND", "RD", "TH").contains(word);
  }

  private static @Nullable Stamp stamp(
      String shape, int a, int b, int c, char separator, String text) {
    boolean decimal = separator == '.' || separator == ',';
    return switch (shape) {
      case "Ynn", "YBn", "YMnn" -> day(a, b, c);
      case "nBY", "nBn" -> day(c, b, a);
      case "BnY", "Bnn" -> day(c, a, b);
      case "YMn", "YB" -> period(Kind.MONTH, a, b);
      case "BY", "Bn", "MnY" -> period(Kind.MONTH, b, a);
      case "YQn", "nQn" -> period(Kind.QUARTER, a, b);
      case "QnY", "nQY", "Qnn" -> period(Kind.QUARTER, b, a);
      case "YHn" -> period(Kind.HALF, a, b);
      case "HnY", "nHY" -> period(Kind.HALF, b, a);
      case "YWn" -> week(a, b);
      case "nY" -> separator == ',' || b < 1000 || b > 2999 ? null : period(Kind.MONTH, b, a);
      case "nnY", "nnn" -> unordered(a, b, c, separator);
      case "Y" -> a < FIRST_SERIAL || separator != 0 ? null : new Stamp(Kind.NUMBER, a, 0, 0);
      case "L" -> separator != 0 ? null : compact(a);
      case "Yn", "YY", "YL" -> {
        if (decimal) {
          // A serial may have a time of day; 2020.1 could be a quarter, January or October.
          yield a >= FIRST_SERIAL && (b == 0 || a >= 10_000)
              ? new Stamp(Kind.NUMBER, a, 0, 0)
              : null;
        }
        boolean iso = separator != ':' && isDigit(text.charAt(text.length() - 2));
        yield shape.equals("Yn") ? period(iso ? Kind.MONTH : Kind.NUMBERED, a, b) : null;
      }
      default -> null;
    };
  }

  private static @Nullable Stamp compact(int number) {
    if (number >= 100_001 && number <= 299_912) {
      return period(Kind.MONTH, number / 100, number % 100);
    }
    boolean plausible = number >= 10_000_101 && number <= 29_991_231;
    return plausible ? day(number / 10_000, number / 100 % 100, number % 100) : null;
  }

  private static @Nullable Stamp day(int year, int month, int day) {
    return isDay(year, month, day) ? new Stamp(Kind.DAY, year, month, day) : null;
  }

  private static @Nullable Stamp period(Kind kind, int year, int number) {
    boolean valid =
        number >= 1 && number <= (kind == Kind.HALF ? 2 : kind == Kind.QUARTER ? 4 : 12);
    return valid ? new Stamp(kind, year, number, 0) : null;
  }

  /** An ISO week is dated by its Thursday, whose month holds most of its days. */
  private static @Nullable Stamp week(int year, int week) {
    LocalDate first = LocalDate.of(year, 1, 4);
    if (!IsoFields.WEEK_OF_WEEK_BASED_YEAR.rangeRefinedBy(first).isValidValue(week)) {
      return null;
    }
    LocalDate day = first.with(DayOfWeek.THURSDAY).plusWeeks(week - 1L);
    return new Stamp(Kind.WEEK, day.getYear(), day.getMonthValue(), day.getDayOfMonth());
  }

  private static @Nullable Stamp unordered(int a, int b, int c, char separator) {
    boolean valid = isDay(c, a, b) || isDay(c, b, a) || (c < 100 && isDay(a, b, c));
    if (!valid || separator == ':' || separator == ',') {
      return null;
    }
    return new Stamp(separator == '.' ? Kind.DOTTED : Kind.UNORDERED, a, b, c);
  }
}
