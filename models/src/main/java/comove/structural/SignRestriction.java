package comove.structural;

import comove.model.internal.Limits;
import comove.panel.InputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The sign of one series' response over a range of horizons. Immutable.
 *
 * <pre>{@code
 * SignRestriction.negative("CPIAUCSL").horizons(0, 5).inLevels()
 * }</pre>
 */
public final class SignRestriction {
  private static final Pattern TEXT =
      Pattern.compile("(.+)=([+-])(?::(\\d{1,9})(?:-(\\d{1,9}))?)?(:levels)?");

  private final String series;
  private final int sign;
  private final int from;
  private final int to;
  private final boolean levels;

  private SignRestriction(String series, int sign, int from, int to, boolean levels) {
    if (from < 0 || to < from || to > Limits.HORIZON) {
      throw new InputException(
          "the sign of %s cannot be restricted from horizon %d to %d".formatted(series, from, to));
    }
    this.series = series;
    this.sign = sign;
    this.from = from;
    this.to = to;
    this.levels = levels;
  }

  /** The series, or factor, does not fall on impact. */
  public static SignRestriction positive(String series) {
    return new SignRestriction(series, 1, 0, 0, false);
  }

  /** The series, or factor, does not rise on impact. */
  public static SignRestriction negative(String series) {
    return new SignRestriction(series, -1, 0, 0, false);
  }

  /** Reads {@code NAME=+}, {@code NAME=-:3}, {@code NAME=+:0-5} or {@code NAME=-:0-5:levels}. */
  public static SignRestriction parse(String text) {
    Matcher parts = TEXT.matcher(text.strip());
    if (!parts.matches()) {
      throw new InputException(
          "\""
              + text
              + "\" is not a sign restriction; write NAME=+, NAME=-:0-5 or NAME=-:0-5:levels");
    }
    int from = parts.group(3) == null ? 0 : Integer.parseInt(parts.group(3));
    return new SignRestriction(
        parts.group(1),
        parts.group(2).equals("+") ? 1 : -1,
        from,
        parts.group(4) == null ? from : Integer.parseInt(parts.group(4)),
        parts.group(5) != null);
  }

  /** This sign at each of these horizons, both ends included, in the place of impact alone. */
  public SignRestriction horizons(int first, int last) {
    return new SignRestriction(series, sign, first, last, levels);
  }

  /** This sign for the cumulated response of a differenced series. */
  public SignRestriction inLevels() {
    return new SignRestriction(series, sign, from, to, true);
  }

  /** The name of the series. */
  public String series() {
    return series;
  }

  /** 1 or −1. */
  public int sign() {
    return sign;
  }

  /** The first horizon. */
  public int from() {
    return from;
  }

  /** The last horizon. */
  public int to() {
    return to;
  }

  /** Whether the cumulated response is restricted. */
  public boolean levels() {
    return levels;
  }

  /** The form that {@link #parse} reads. */
  @Override
  public String toString() {
    return series
        + (sign > 0 ? "=+" : "=-")
        + (to == 0 ? "" : ":" + from + "-" + to)
        + (levels ? ":levels" : "");
  }
}
