package comove.panel.internal;

import comove.panel.Frequency;
import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What a level after a gap tells of a differenced series, whose transformed values y are missing
 * there. With levels x known in periods a &lt; b &lt; c and none between,
 *
 * <pre>
 *   first differences    x[c] − x[b]                   = Σ y[s]  over b &lt; s ≤ c
 *   second differences   x[c] − x[b] − r (x[b] − x[a]) = Σ (c − s + 1) y[s]  over b &lt; s ≤ c
 *                                                      + r Σ (s − a − 1) y[s]  over a &lt; s ≤ b
 * </pre>
 *
 * <p>where r = (c − b)/(b − a). The right side is taken along a steady path through the gap. That
 * is exact for differences of levels or logs, for which any path gives the same, and right to first
 * order for percentage changes.
 *
 * @param period c
 * @param changes the weights of the transformed values, from that of c back
 */
@SuppressWarnings("ArrayRecordComponent") // a read-only array; never compared
public record Gap(Period period, double value, double[] changes) {
  /** Those of a series, in time order. */
  public static List<Gap> of(Series series) {
    int order = series.transformation().differences();
    if (order == 0) {
      return List.of();
    }
    if (!hasHoles(RawValues.of(series), RawValues.length(series))) {
      return List.of();
    }
    double[] levels = series.values();
    int lag = series.transformation().lag(series.frequency());
    List<Gap> gaps = new ArrayList<>();
    for (int c = 0; c < levels.length; c++) {
      if (Double.isNaN(levels[c])) {
        continue;
      }
      int b = before(levels, c, lag);
      int a = order == 1 ? b : before(levels, b, lag);
      if (a >= 0 && c - a > order * lag) {
        gaps.add(across(series, levels, a, b, c));
      }
    }
    gaps.removeIf(gap -> !Double.isFinite(gap.value));
    return gaps;
  }

  /**
   * The same, but for any that reaches outside the window or into an exclusion, or that the outlier
   * rule rejects.
   */
  public static List<Gap> in(Panel panel, int i) {
    List<Gap> gaps = new ArrayList<>(of(panel.series(i)));
    gaps.removeIf(gap -> !gap.within(panel));
    if (!gaps.isEmpty() && panel.outliers() != OutlierRule.NONE) {
      Spread spread = Spread.of(panel.withOutliers(OutlierRule.NONE).values(i));
      gaps.removeIf(
          gap -> spread.distance(gap.asOneChange(spread.median())) > panel.outliers().ranges());
    }
    return gaps;
  }

  /** Whether a level is missing between two that are known. */
  private static boolean hasHoles(double[] levels, int length) {
    int t = 0;
    while (t < length && Double.isNaN(levels[t])) {
      t++;
    }
    while (t < length && !Double.isNaN(levels[t])) {
      t++;
    }
    while (t < length && Double.isNaN(levels[t])) {
      t++;
    }
    return t < length;
  }

  /** The last level before this one that it could be compared with; negative if there is none. */
  private static int before(double[] levels, int t, int lag) {
    int s = t - lag;
    while (s >= 0 && Double.isNaN(levels[s])) {
      s -= lag;
    }
    return s;
  }

  private static Gap across(Series series, double[] levels, int a, int b, int c) {
    Transformation transformation = series.transformation();
    int order = transformation.differences();
    int lag = transformation.lag(series.frequency());
    int early = (b - a) / lag;
    int late = (c - b) / lag;
    double[] path = new double[early + late + 1];
    Arrays.setAll(
        path,
        s ->
            s < early
                ? between(levels[a], levels[b], (double) s / early)
                : between(levels[b], levels[c], (double) (s - early) / late));
    // The path of a year-on-year series has one level a year.
    double[] y = transformation.apply(path, lag > 1 ? Frequency.ANNUAL : series.frequency());
    double[] changes = new double[c - a - order * lag + 1];
    double value = 0;
    for (int s = order; s < path.length; s++) {
      int back = path.length - 1 - s;
      double weight = order == 1 ? 1 : s > early ? back + 1 : (s - 1.0) * late / early;
      changes[back * lag] = weight;
      value += weight * y[s];
    }
    return new Gap(series.start().plus(c), value, changes);
  }

  /** A level part of the way along a path of steady growth, or else along a straight line. */
  private static double between(double from, double to, double share) {
    if (share == 1) {
      return to;
    }
    return from * to > 0 ? from * Math.pow(to / from, share) : from + share * (to - from);
  }

  /** How many periods before {@link #period} each value of the sum lies. */
  private IntStream terms() {
    return IntStream.range(0, changes.length).filter(back -> changes[back] != 0);
  }

  private boolean within(Panel panel) {
    return panel.place(period.plus(1 - changes.length)) >= 0
        && panel.place(period) < panel.length()
        && panel.exclusions().stream().noneMatch(this::overlaps);
  }

  private boolean overlaps(Span span) {
    int newest = span.to().last(period).until(period);
    int oldest = span.from().first(period).until(period);
    return terms().anyMatch(back -> newest <= back && back <= oldest);
  }

  /** How many times the value holds the mean of the series. */
  public double count() {
    return Spans.total(changes);
  }

  /** The single value that would be as far out, were the values independent with this centre. */
  public double asOneChange(double centre) {
    double squares = Arrays.stream(changes).map(weight -> weight * weight).sum();
    return centre + (value - count() * centre) / Math.sqrt(squares);
  }

  /** The same sum of other transformed values. */
  public double sum(ToDoubleFunction<Period> values) {
    return terms()
        .mapToDouble(back -> changes[back] * values.applyAsDouble(period.plus(-back)))
        .sum();
  }

  /** The same sum with another value. */
  public Gap with(double other) {
    return new Gap(period, other, changes);
  }

  /** Whether the other is a sum of the same values. */
  public boolean matches(Gap other) {
    return period.equals(other.period) && Arrays.equals(changes, other.changes);
  }

  /** The weights on the latent values of series i, from the last base period of the period back. */
  public double[] weights(Panel panel, int i) {
    double[] window = {};
    for (int back : terms().toArray()) {
      double[] own = panel.weights(i, period.plus(-back));
      int offset = panel.place(period) - panel.place(period.plus(-back));
      window = Arrays.copyOf(window, Math.max(window.length, offset + own.length));
      for (int lag = 0; lag < own.length; lag++) {
        window[offset + lag] += changes[back] * own[lag];
      }
    }
    return window;
  }
}
