package comove.panel.internal;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the numbers of one table and learns its decimal mark from them. {@code 1,5} and {@code
 * 1.234,5} show a comma, {@code 1.5} and {@code 1,234,567} a point. {@code 1.234} shows nothing, so
 * it is read with a point until another cell decides.
 */
final class Numbers {
  /** The result for a cell that is neither a number nor missing. */
  static final double BAD = Double.POSITIVE_INFINITY;

  static final char UNKNOWN = '?';

  private static final List<String> MISSING =
      List.of(
          "NA",
          "NaN",
          "#N/A",
          ".",
          "..",
          ":",
          "...",
          "\u2026",
          "#N/A N/A",
          "(NA)",
          "n.a.",
          "ND",
          "null");

  /**
   * A flag after a value: Eurostat's letters, a letter or two in brackets, or a mark. It cannot be
   * k or m, which may be multipliers.
   */
  private static final Pattern FLAG =
      Pattern.compile(
          "(?<=[\\d:])(\\h+(?!bn|bp$)[bcdefinprsuvz]{1,3}|\\h+[EPR]|\\h*[(\\[]\\p{L}{1,2}[)\\]]"
              + "|\\h*[*\u2020\u2021]+|[prPR]|(?<=[.,]\\d{1,9})[eE])$");

  /** Spaces and apostrophes, which only ever separate thousands. */
  private static final String SEPARATORS = " \u00a0\u2009\u202f'\u2019";

  private static final char MINUS = '\u2212';

  /** Digits that a long always holds and a double always represents. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private final List<String> markers;
  private final double[] sentinels;
  private char mark;
  private char[] plain = {};
  private String evidence = "";
  private boolean ambiguous;
  private long flagged;
  private String firstFlagged = "";

  /**
   * @param mark the decimal mark, or {@link #UNKNOWN}
   * @param missing further ways of writing a missing value
   */
  Numbers(char mark, List<String> missing) {
    this.mark = mark;
    markers = missing.isEmpty() ? MISSING : new ArrayList<>(MISSING);
    double[] values = new double[missing.size()];
    int count = 0;
    for (String marker : missing) {
      markers.add(Text.strip(marker));
      if (marker.matches("-?\\d+(\\.\\d+)?")) {
        values[count++] = Double.parseDouble(marker);
      }
    }
    sentinels = Arrays.copyOf(values, count);
  }

  /** Whether a cell is a number under either mark. */
  static boolean isNumber(Row row, int cell) {
    return Double.isFinite(alone(row, cell));
  }

  /** The value of a cell under either mark, with no regard to the other cells. */
  static double alone(Row row, int cell) {
    if (row.isEmpty(cell)) {
      return Double.NaN;
    }
    double value = row.stored(cell);
    if (Double.isNaN(value)) {
      value = shortDecimal(row.chars(), row.from(cell), row.to(cell), '.');
    }
    return Double.isFinite(value) ? value : new Numbers(UNKNOWN, List.of()).parse(row, cell);
  }

  /** How many values had a flag, and the first of them; empty if none had. */
  String flags() {
    return flagged == 0
        ? ""
        : flagged + (flagged == 1 ? " value" : " values") + ", first " + firstFlagged;
  }

  /** The decimal mark, or {@link #UNKNOWN} if no cell has shown it. */
  char mark() {
    return mark;
  }

  /** The cell that showed the mark, for messages; empty if none did. */
  String evidence() {
    return evidence;
  }

  /** Whether the last cell could be read in two ways and was read with a point. */
  boolean wasAmbiguous() {
    return ambiguous;
  }

  /** The value of a cell: NaN if it is missing, or {@link #BAD}. */
  double parse(Row row, int cell) {
    ambiguous = false;
    if (row.isEmpty(cell)) {
      return Double.NaN;
    }
    double value = row.stored(cell);
    if (Double.isNaN(value)) {
      value = number(row, cell, row.to(cell));
    }
    if (Double.isInfinite(value)) {
      value = marked(row, cell);
    }
    return screened(value);
  }

  /** The ways of writing a missing value that are no numbers. */
  List<String> words() {
    return markers.stream().filter(marker -> !isNumber(Row.of(0, marker), 0)).toList();
  }

  /** Overwrites with NaN the numbers that stand for a missing value. */
  void screen(double[] values) {
    for (int at = 0; sentinels.length > 0 && at < values.length; at++) {
      values[at] = screened(values[at]);
    }
  }

  private double screened(double value) {
    for (double sentinel : sentinels) {
      if (value == sentinel) {
        return Double.NaN;
      }
    }
    return value;
  }

  private double number(Row row, int cell, int to) {
    return mark == UNKNOWN ? learn(row, cell, to) : parse(row.chars(), row.from(cell), to, mark);
  }

  /** Reads a cell that is no plain number: a missing value, or a value with a flag. */
  private double marked(Row row, int cell) {
    String text = row.text(cell);
    for (String marker : markers) {
      if (marker.equalsIgnoreCase(text)) {
        return Double.NaN;
      }
    }
    if (Character.isLetter(text.charAt(0)) || Character.isDigit(text.charAt(text.length() - 1))) {
      return BAD;
    }
    Matcher flag = FLAG.matcher(text);
    if (!flag.find()) {
      return BAD;
    }
    if (flag.start() == 1 && text.charAt(0) == ':') {
      return Double.NaN;
    }
    double value = number(row, cell, row.from(cell) + flag.start());
    if (Double.isFinite(value) && flagged++ == 0) {
      firstFlagged = Text.quote(text) + " in line " + row.line();
    }
    return Double.isFinite(value) ? value : BAD;
  }

  private double learn(Row row, int cell, int to) {
    double point = parse(row.chars(), row.from(cell), to, '.');
    double comma = parse(row.chars(), row.from(cell), to, ',');
    if (Double.isFinite(point) == Double.isFinite(comma)) {
      ambiguous = Double.isFinite(point) && point != comma;
      return point;
    }
    mark = Double.isFinite(point) ? '.' : ',';
    evidence = Text.quote(row.text(cell)) + " in line " + row.line();
    return mark == '.' ? point : comma;
  }

  private double parse(char[] text, int from, int to, char decimal) {
    double value = shortDecimal(text, from, to, decimal);
    return Double.isNaN(value) ? parseGeneral(text, from, to, decimal) : value;
  }

  /** A plain decimal of up to 15 digits, which takes one exact division; NaN for other text. */
  private static double shortDecimal(char[] text, int from, int to, char decimal) {
    boolean negative = text[from] == '-';
    long digits = 0;
    int count = 0;
    int beforeMark = -1;
    for (int i = negative ? from + 1 : from; i < to; i++) {
      char c = text[i];
      if (c >= '0' && c <= '9' && count < EXACT_DIGITS) {
        digits = 10 * digits + (c - '0');
        count++;
      } else if (c == decimal && beforeMark < 0) {
        beforeMark = count;
      } else {
        return Double.NaN;
      }
    }
    if (count == 0) {
      return BAD;
    }
    double value = digits / POWERS[beforeMark < 0 ? 0 : count - beforeMark];
    return negative ? -value : value;
  }

  /** Checks sign, groups of thousands, fraction and exponent, while copying them to plain form. */
  private double parseGeneral(char[] text, int from, int to, char decimal) {
    if (plain.length < to - from) {
      plain = new char[2 * (to - from)];
    }
    int i = from;
    int length = 0;
    if (text[i] == '-' || text[i] == MINUS || text[i] == '+') {
      plain[length++] = text[i++] == '+' ? '+' : '-';
    }
    int first = i;
    int digits = 0;
    int group = 0;
    char separator = 0;
    for (; i < to && text[i] != decimal && text[i] != 'e' && text[i] != 'E'; i++) {
      char c = text[i];
      if (c >= '0' && c <= '9') {
        plain[length++] = c;
        digits++;
        group++;
        continue;
      }
      boolean separates = c == '.' || c == ',' || SEPARATORS.indexOf(c) >= 0;
      boolean fits =
          separator == 0
              ? group >= 1 && group <= 3 && text[first] != '0'
              : c == separator && group == 3;
      if (!separates || !fits) {
        return BAD;
      }
      separator = c;
      group = 0;
    }
    if (separator != 0 && group != 3) {
      return BAD;
    }
    if (i < to && text[i] == decimal) {
      plain[length++] = '.';
      for (i++; i < to && text[i] >= '0' && text[i] <= '9'; i++) {
        plain[length++] = text[i];
        digits++;
      }
    } else if (separator != 0 && i < to) {
      // 1.234e5 has a decimal point: nobody groups the digits before an exponent.
      return BAD;
    }
    if (digits == 0 || (i < to && !isExponent(text, i, to))) {
      return BAD;
    }
    for (; i < to; i++) {
      plain[length++] = text[i] == MINUS ? '-' : text[i];
    }
    return JavaDoubleParser.parseDouble(plain, 0, length);
  }

  private static boolean isExponent(char[] text, int from, int to) {
    int i = from + 1;
    if (i < to && (text[i] == '-' || text[i] == MINUS || text[i] == '+')) {
      i++;
    }
    boolean valid = i < to && (text[from] == 'e' || text[from] == 'E');
    for (; i < to; i++) {
      valid &= text[i] >= '0' && text[i] <= '9';
    }
    return valid;
  }
}
