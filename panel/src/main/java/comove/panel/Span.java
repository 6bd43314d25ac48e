package comove.panel;

import comove.panel.internal.Text;

/**
 * The time from the start of one period to the end of another, written {@code 2020-03:2020-09}.
 *
 * @param from the first period, of any frequency
 * @param to the last period, of any frequency
 */
public record Span(Period from, Period to) {
  /** Refuses a span that ends before it starts. */
  public Span {
    if (from.firstDay().isAfter(to.lastDay())) {
      throw new InputException("the span " + from + ":" + to + " ends before it starts");
    }
  }

  /** Reads {@code FROM:TO}, or a single period. */
  public static Span parse(String text) {
    String[] ends = text.split(":", -1);
    if (ends.length > 2) {
      throw new InputException(Text.quote(text) + " is not a span; write it as 2020-03:2020-09");
    }
    return new Span(Period.parse(ends[0]), Period.parse(ends[ends.length - 1]));
  }

  @Override
  public String toString() {
    return (from.isFiscal() ? from.first(Frequency.MONTHLY) : from) + ":" + to;
  }
}
