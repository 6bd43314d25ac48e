package comove.panel;

import comove.panel.internal.Spans;
import comove.panel.internal.Text;
import java.util.Locale;

/** How a transformed low-frequency value is made from latent values at the base frequency. */
public enum Aggregation {
  /** The value in the last base period: a stock. */
  POINT,
  /** The sum over the period: a flow. */
  SUM,
  /** The mean over the period; the default for a series that is not differenced. */
  AVERAGE,
  /** The change in a mean, (1, 2, 3, 2, 1)/3 for quarters; the default for a differenced series. */
  MARIANO_MURASAWA,
  /**
   * The change in a mean over a year, for latent changes on the base period before: twelve ones for
   * a monthly series. It is the default for a year-on-year transformation.
   */
  YEAR_ON_YEAR;

  /** The name in files and messages, such as {@code mariano-murasawa}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Reads a label or a common synonym ({@code stock}, {@code flow}, {@code mean}), in any case. */
  public static Aggregation parse(String text) {
    return switch (Text.key(text)) {
      case "point", "pointintime", "stock", "last", "end" -> POINT;
      case "sum", "flow" -> SUM;
      case "average", "mean", "avg" -> AVERAGE;
      case "marianomurasawa", "mm" -> MARIANO_MURASAWA;
      case "yearonyear", "yearoveryear", "yoy" -> YEAR_ON_YEAR;
      default ->
          throw new InputException(
              Text.quote(text)
                  + " is not an aggregation; use point, sum, average, mariano-murasawa or"
                  + " year-on-year");
    };
  }

  /**
   * The weights on the latent values, newest first. For {@link #YEAR_ON_YEAR} the base periods are
   * taken to be months; {@link Panel#weights(int)} knows any calendar.
   *
   * @param ratio base periods in one period of the series
   */
  public double[] weights(int ratio) {
    if (ratio < 1) {
      throw new IllegalArgumentException("ratio must be at least 1, not " + ratio);
    }
    return Spans.weights(this, back -> ratio, Math.max(1, 12 / ratio));
  }
}
