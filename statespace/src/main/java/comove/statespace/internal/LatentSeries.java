package comove.statespace.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The slots of one aggregated series' {@link LatentSpan}, and its terms in the posterior.
 *
 * <p>The slots of x[t] pair it with itself, with x[t−1], and with the factors of the periods that
 * F[t+1], F[t] and F[t−1] span, newest first; with iid errors, those of F[t] alone. The terms in
 * the factors alone are those of any series, and its group adds them.
 */
final class LatentSeries {
  final int series;

  private final LatentSpan span;
  private final int first;
  private final int end;
  private final FactorShape shape;
  private final int d;
  private final int ahead;
  private final int width;
  private int firstSlot;

  LatentSeries(LatentSpan span, FactorShape shape) {
    this.span = span;
    series = span.series();
    this.shape = shape;
    first = span.first();
    end = span.end();
    d = shape.regressors();
    ahead = shape.autoregressive() ? 1 : 0;
    width = 2 + d + 2 * ahead * shape.factors();
  }

  private int variable(int t) {
    return span.variable(t);
  }

  /** Overwrites a row with the values of the variables by period, and NaN outside the span. */
  double[] values(double[] variables, double[] row) {
    Arrays.fill(row, Double.NaN);
    System.arraycopy(variables, variable(first), row, first, end - first);
    return row;
  }

  int slotCount() {
    return (end - first) * width;
  }

  /** Takes the slots from {@code from} on. Those that couple nothing point at {@code zero}. */
  void claim(Slots slots, int from, int zero) {
    firstSlot = from;
    int k = shape.factors();
    for (int t = first; t < end; t++) {
      int at = slot(t);
      slots.pair(at, variable(t), variable(t));
      slots.pair(at + 1, variable(t), ahead == 1 && t > first ? variable(t - 1) : zero);
      for (int entry = 0; entry < width - 2; entry++) {
        int period = t + ahead - entry / k;
        boolean coupled = period < end && period >= first - shape.loadingLags();
        slots.pair(at + 2 + entry, variable(t), coupled ? period * k + entry % k : zero);
      }
    }
  }

  private int slot(int t) {
    return firstSlot + (t - first) * width;
  }

  /** The first of the d slots that pair x[t] with F[t + shift]. */
  private int withFactors(int t, int shift) {
    return slot(t) + 2 + (ahead - shift) * shape.factors();
  }

  void addTo(FactorParameters parameters, double[] precision) {
    double ar = parameters.ar()[series];
    double pi = 1 / parameters.variance()[series];
    double[] loadings = parameters.loadings();
    double[] scales = parameters.volatility().scales(series);
    for (int t = first; t < end; t++) {
      // Row t of the tridiagonal precision of an AR(1).
      double link = pi * weight(ar, scales, t);
      double before = t > first ? -ar * link : 0;
      double after = t + 1 < end ? -ar * pi * weight(ar, scales, t + 1) : 0;
      double own = link - ar * after;
      precision[slot(t)] += own;
      precision[slot(t) + 1] += before;
      int now = withFactors(t, 0);
      int step = ahead * shape.factors();
      for (int a = 0; a < d; a++) {
        double loading = loadings[series * d + a];
        precision[now + a] -= own * loading;
        precision[now + step + a] -= before * loading;
        precision[now - step + a] -= after * loading;
      }
    }
  }

  /** The precision of the link that ends in t, in units of 1/σ². */
  private double weight(double ar, double @Nullable [] scales, int t) {
    if (t == first) {
      return 1 / Gaps.spread(ar, scales, -1, t);
    }
    return scales == null ? 1 : 1 / scales[t];
  }

  /** The sum of the squared standardised innovations of the errors, at given variables. */
  double squaredResiduals(
      FactorParameters parameters, double[] variables, double[] regressors, int stride) {
    double ar = parameters.ar()[series];
    double[] scales = parameters.volatility().scales(series);
    double sum = 0;
    double previous = 0;
    for (int t = first; t < end; t++) {
      double error = variables[variable(t)];
      for (int a = 0; a < d; a++) {
        error -= parameters.loadings()[series * d + a] * regressors[t * stride + a];
      }
      double noise = error - ar * previous;
      sum += noise * noise * weight(ar, scales, t);
      previous = error;
    }
    return sum / parameters.variance()[series];
  }

  /** Takes one period's share in the last row of one of the series' packed sums. */
  interface Share {
    /** The d slots from {@code withFactors} pair x with z, and {@code square} pairs it with x. */
    void accept(int withFactors, int square, int gapClass, int kind);
  }

  void forEachShare(Share share) {
    for (int t = first; t < end; t++) {
      share.accept(withFactors(t, 0), slot(t), t == first ? ahead : 0, SeriesMoments.NOW);
      if (ahead == 1 && t > first) {
        share.accept(withFactors(t, -1), slot(t) + 1, 0, SeriesMoments.ACROSS);
        share.accept(withFactors(t - 1, 1), slot(t) + 1, 0, SeriesMoments.ACROSS);
        share.accept(withFactors(t - 1, 0), slot(t - 1), 0, SeriesMoments.BEFORE);
      }
    }
  }

  /** Adds the expected products that involve x to the series' moments. */
  void addMoments(double[] second, SeriesMoments moments) {
    double[] sums = moments.sums();
    forEachShare(
        (withFactors, square, gapClass, kind) -> {
          int at = moments.at(gapClass, kind) + shape.packed();
          for (int a = 0; a < d; a++) {
            sums[at + a] += second[withFactors + a];
          }
          sums[at + d] += second[square];
        });
  }
}
