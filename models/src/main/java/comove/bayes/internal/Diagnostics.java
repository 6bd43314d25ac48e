package comove.bayes.internal;

import comove.backend.internal.Kernels;
import comove.backend.internal.PlainKernels;
import comove.backend.internal.bootstrap.Quantiles;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Convergence diagnostics for draws that come chain after chain: those of Vehtari, Gelman, Simpson,
 * Carpenter and Bürkner (2021), and Geweke's (1992). Safe to share between threads.
 */
public final class Diagnostics {
  private static final Kernels KERNELS = new PlainKernels();

  private final int chains;
  private final int length;
  private final int half;

  /** The normal score of each rank and half rank among the split chains' draws. */
  private final double[] scores;

  public Diagnostics(int chains, int length) {
    this.chains = chains;
    this.length = length;
    half = length / 2;
    int count = 2 * chains * half;
    NormalDistribution normal = NormalDistribution.of(0, 1);
    scores = new double[2 * count - 1];
    Arrays.setAll(
        scores, at -> normal.inverseCumulativeProbability((at / 2.0 + 0.625) / (count + 0.25)));
  }

  public static double mean(double[] values, int from, int count) {
    double sum = 0;
    for (int at = from; at < from + count; at++) {
      sum += values[at];
    }
    return sum / count;
  }

  public static double variance(double[] values, int from, int count) {
    double mean = mean(values, from, count);
    double sum = 0;
    for (int at = from; at < from + count; at++) {
      sum += (values[at] - mean) * (values[at] - mean);
    }
    return sum / (count - 1);
  }

  public static double[] quantiles(double[] values, double... probabilities) {
    double[] quantiles = new double[probabilities.length];
    new Quantiles(values.length, probabilities).select(values, 0, quantiles, 0);
    return quantiles;
  }

  public double rHat(double[] values) {
    double[] split = split(values);
    double median = quantiles(values, 0.5)[0];
    double[] folded = Arrays.stream(split).map(x -> Math.abs(x - median)).toArray();
    return Math.max(plainRHat(normalised(split)), plainRHat(normalised(folded)));
  }

  public double bulkEffectiveSize(double[] values) {
    return effectiveSize(normalised(split(values)), 2 * chains);
  }

  public double tailEffectiveSize(double[] values) {
    double[] split = split(values);
    double least = Double.POSITIVE_INFINITY;
    for (double edge : quantiles(values, 0.05, 0.95)) {
      double[] below = Arrays.stream(split).map(x -> x <= edge ? 1 : 0).toArray();
      least = Math.min(least, effectiveSize(below, 2 * chains));
    }
    return least;
  }

  /** The sum over chains of the two windows' difference, over the root of its spectral variance. */
  public double geweke(double[] values) {
    double difference = 0;
    double variance = 0;
    for (int from = 0; from < values.length; from += length) {
      double[] first = Arrays.copyOfRange(values, from, from + length / 10);
      double[] last = Arrays.copyOfRange(values, from + length - 2 * length / 5, from + length);
      difference += mean(first, 0, first.length) - mean(last, 0, last.length);
      for (double[] window : List.of(first, last)) {
        variance += variance(window, 0, window.length) / effectiveSize(window, 1);
      }
    }
    return difference / Math.sqrt(variance);
  }

  /** Both halves of each chain, without the middle draw of an odd one. */
  private double[] split(double[] values) {
    double[] split = new double[2 * chains * half];
    for (int chain = 0; chain < chains; chain++) {
      System.arraycopy(values, chain * length, split, 2 * chain * half, half);
      System.arraycopy(values, (chain + 1) * length - half, split, (2 * chain + 1) * half, half);
    }
    return split;
  }

  /** Normal scores of the ranks; equal values share their mean rank. */
  private double[] normalised(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int[] lastEqual = new int[sorted.length];
    for (int at = sorted.length - 1; at >= 0; at--) {
      lastEqual[at] =
          at + 1 < sorted.length && sorted[at + 1] == sorted[at] ? lastEqual[at + 1] : at;
    }
    double[] result = new double[values.length];
    for (int at = 0; at < values.length; at++) {
      int low = firstEqual(sorted, values[at]);
      result[at] = scores[low + lastEqual[low]];
    }
    return result;
  }

  /** A binary search with no early exit, which lets the JIT do without branches. */
  private static int firstEqual(double[] sorted, double value) {
    int low = 0;
    for (int left = sorted.length; left > 1; left -= left / 2) {
      int middle = low + left / 2;
      low = sorted[middle - 1] < value ? middle : low;
    }
    return low;
  }

  private double plainRHat(double[] split) {
    double within = within(split, 2 * chains);
    return Math.sqrt(pooled(split, 2 * chains, within) / within);
  }

  private static double within(double[] values, int parts) {
    int n = values.length / parts;
    return IntStream.range(0, parts).mapToDouble(c -> variance(values, c * n, n)).sum() / parts;
  }

  /** The estimate of the variance that allows for differences between the parts. */
  private static double pooled(double[] values, int parts, double within) {
    int n = values.length / parts;
    double[] means = IntStream.range(0, parts).mapToDouble(c -> mean(values, c * n, n)).toArray();
    return within * (n - 1) / n + (parts == 1 ? 0 : variance(means, 0, parts));
  }

  /**
   * By Geyer's initial monotone sequence of sums of two autocorrelations, cut off as in Stan and
   * R's posterior: five lags before the end at the latest, with half weight on the next even lag.
   */
  private static double effectiveSize(double[] values, int parts) {
    int n = values.length / parts;
    double within = within(values, parts);
    double pooled = pooled(values, parts, within);
    double[] centred = new double[values.length];
    for (int from = 0; from < values.length; from += n) {
      double mean = mean(values, from, n);
      for (int at = from; at < from + n; at++) {
        centred[at] = values[at] - mean;
      }
    }
    IntToDoubleFunction correlation =
        lag -> {
          double sum = 0;
          for (int from = 0; from < values.length; from += n) {
            sum += KERNELS.dot(n - lag, centred, from, centred, from + lag);
          }
          return lag == 0 ? 1 : 1 - (within - sum / values.length) / pooled;
        };
    double time = -1;
    double even = 1;
    double pair = even + correlation.applyAsDouble(1);
    double least = pair;
    int lag = 0;
    while (lag < n - 5 && pair > 0) {
      least = Math.min(least, pair);
      time += 2 * least;
      lag += 2;
      even = correlation.applyAsDouble(lag);
      pair = even + correlation.applyAsDouble(lag + 1);
    }
    if (lag == 0) {
      // Too few draws to tell: each counts as half, unless they are all the same.
      return Double.isNaN(pair) ? Double.NaN : values.length / 2.0;
    }
    time += pair < 0 ? Math.max(0, even) : even;
    return values.length / Math.max(time, 1 / Math.log10(values.length));
  }
}
