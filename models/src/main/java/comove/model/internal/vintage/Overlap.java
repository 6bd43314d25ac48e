package comove.model.internal.vintage;

import comove.model.internal.Scaling;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import comove.panel.internal.RawValues;
import comove.panel.internal.Samples;
import java.util.Arrays;
import java.util.Optional;

/**
 * The periods in which two vintages of a series both have a value, from some time before the first
 * that was revised.
 */
final class Overlap {
  /** The fewest transformed values from which anything is concluded. */
  private static final int FEWEST = 4;

  /** The share of the largest differences that a distance leaves out, as they may be typos. */
  private static final double TRIMMED = 0.05;

  /** An ordinary revision can move a whole history by a few per cent, but not evenly. */
  private static final double LARGE = Math.log(1.1);

  private static final double NOTICEABLE = Math.log(1.002);

  /** The most of the distance that a large change may leave, and that any other may. */
  private static final double MOSTLY = 0.5;

  private static final double WHOLLY = 0.1;

  /** The unrevised periods that are kept, which give the size of the series' movements. */
  private static final int CONTEXT = 120;

  private final Period start;
  private final double[] older;
  private final double[] newer;
  private final int firstRevised;
  private final int shared;
  private final int revised;

  Overlap(Series reference, Series other) {
    double[] before = RawValues.of(reference);
    double[] values = RawValues.of(other);
    int length = RawValues.length(reference);
    int offset = other.start().until(reference.start());
    int begin = Math.max(0, -offset);
    int end = Math.min(length, RawValues.length(other) - offset);
    int first = length;
    int both = 0;
    int changed = 0;
    for (int t = end - 1; t >= begin; t--) {
      if (!Double.isNaN(before[t]) && !Double.isNaN(values[t + offset])) {
        both++;
        if (before[t] != values[t + offset]) {
          changed++;
          first = t;
        }
      }
    }
    shared = both;
    revised = changed;
    int from = Math.max(0, first - CONTEXT);
    firstRevised = first - from;
    start = reference.start().plus(from);
    older = new double[length - from];
    newer = new double[older.length];
    for (int t = from; t < length; t++) {
      double now = t >= begin && t < end ? values[t + offset] : Double.NaN;
      older[t - from] = Double.isNaN(now) ? now : before[t];
      newer[t - from] = Double.isNaN(before[t]) ? before[t] : now;
    }
  }

  boolean unchanged() {
    return revised == 0;
  }

  Period firstRevised() {
    return period(firstRevised);
  }

  /**
   * The change of scale or base that explains the difference, if one does.
   *
   * @param form the transformation under which the two should agree
   */
  Optional<Rebasing> rebasing(Transformation form) {
    if (4 * revised < shared) {
      return Optional.empty();
    }
    double[] ratios = new double[older.length];
    Arrays.setAll(ratios, t -> newer[t] / older[t]);
    double factor = median(ratios);
    double size = factor < 0 ? Double.POSITIVE_INFINITY : Math.abs(Math.log(factor));
    boolean rescaled = size > NOTICEABLE && factor != 0;
    if (!rescaled && form != Transformation.LEVEL) {
      return Optional.empty();
    }
    double apart = distance(form, Rebasing.NONE);
    Rebasing best = null;
    double left = Double.POSITIVE_INFINITY;
    if (rescaled) {
      Rebasing scaled = Rebasing.rounded(factor, 0);
      left = distance(form, scaled) / apart;
      best = left < (size > LARGE ? MOSTLY : WHOLLY) ? scaled : null;
    }
    // A new origin, as when a survey's balance becomes an index around 100, must be unmistakable.
    if (form == Transformation.LEVEL && apart > 1) {
      Rebasing shifted = line();
      double own = distance(form, shifted) / apart;
      best = own < WHOLLY && (best == null || own < WHOLLY * left) ? shifted : best;
    }
    return Optional.ofNullable(best);
  }

  /** A line through the medians, with the median slope from there. */
  private Rebasing line() {
    double x = median(older);
    double y = median(newer);
    double[] slopes = new double[older.length];
    Arrays.setAll(slopes, t -> (newer[t] - y) / (older[t] - x));
    double slope = median(slopes);
    return Rebasing.rounded(slope, y - slope * x);
  }

  private double distance(Transformation form, Rebasing change) {
    return typical(differences(form, change));
  }

  /** The typical size of some {@link #differences}, or NaN if there are too few. */
  static double typical(double[] differences) {
    double[] sizes = Samples.known(differences);
    if (sizes.length < FEWEST) {
      return Double.NaN;
    }
    Arrays.sort(sizes);
    int kept = sizes.length - (int) Math.ceil(TRIMMED * sizes.length);
    return Math.sqrt(Arrays.stream(sizes, 0, kept).map(x -> x * x).sum() / kept);
  }

  /**
   * The size of each period's difference between the transformed values, once a change is undone,
   * in standard deviations of the older ones. It is NaN where there is none.
   */
  double[] differences(Transformation form, Rebasing change) {
    double[] before = form.apply(older, start.frequency());
    double[] after = form.apply(change.undo(newer), start.frequency());
    double[] known = Samples.known(before);
    double deviation = known.length < FEWEST ? Double.NaN : Scaling.deviation(known);
    Arrays.setAll(after, t -> Math.abs(after[t] - before[t]) / deviation);
    return after;
  }

  /** The period between two, inclusive, whose level was revised most. */
  int mostRevised(int from, int to) {
    int most = to;
    for (int t = Math.max(0, from); t < to; t++) {
      most = Math.abs(newer[t] - older[t]) > Math.abs(newer[most] - older[most]) ? t : most;
    }
    return most;
  }

  Period period(int t) {
    return start.plus(t);
  }

  double older(int t) {
    return older[t];
  }

  double newer(int t) {
    return newer[t];
  }

  private static double median(double[] values) {
    double[] sorted = Samples.known(values);
    Arrays.sort(sorted);
    int n = sorted.length;
    return n == 0 ? Double.NaN : (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
  }
}
