package comove.panel;

import comove.panel.internal.Text;

/**
 * What a panel does with transformed values that are far from their series' median. The median and
 * the quartiles come from the panel's own window, less its exclusions. A series whose interquartile
 * range is zero is left alone.
 */
public enum OutlierRule {
  /** The data stay as they are. */
  NONE("none", Double.POSITIVE_INFINITY),
  /** FRED-MD's rule: a value more than ten interquartile ranges from the median is missing. */
  FRED_MD("fred-md", 10),
  /**
   * Stock and Watson's rule: a value more than six interquartile ranges from the median is replaced
   * by the median of the five values before it, so a balanced panel stays balanced. With none
   * before it, it is replaced by the series' median.
   */
  STOCK_WATSON("stock-watson", 6);

  private final String label;
  private final double ranges;

  OutlierRule(String label, double ranges) {
    this.label = label;
    this.ranges = ranges;
  }

  /** The name in files and messages, such as {@code fred-md}. */
  public String label() {
    return label;
  }

  /** Reads a label, or the number of interquartile ranges: 10 or 6. */
  public static OutlierRule parse(String text) {
    return switch (Text.key(text)) {
      case "none", "keep" -> NONE;
      case "fredmd", "fred", "10", "ten" -> FRED_MD;
      case "stockwatson", "sw", "6", "six" -> STOCK_WATSON;
      default ->
          throw new InputException(
              Text.quote(text) + " is not an outlier rule; use none, fred-md or stock-watson");
    };
  }

  /** The interquartile ranges from the median beyond which a value is an outlier. */
  public double ranges() {
    return ranges;
  }
}
