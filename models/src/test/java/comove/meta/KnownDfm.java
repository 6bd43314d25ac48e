package comove.meta;

import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Eqs. 2.1 to 2.3 with independent AR(1) factors, one loading lag and AR(2) errors. */
public final class KnownDfm {
  public static final Period START = Period.parse("1960-01");
  static final double GAMMA = 0.6;
  private static final int BURN = 50;

  final double[][] factors;
  final double[][] loadings;
  final double[][] ar;
  final double[] variance;
  final double[][] values;

  /** The errors' first coefficients are spread around {@code meanAr}. */
  public KnownDfm(long seed, int size, int periods, int r, double meanAr) {
    this(seed, size, periods, r, meanAr, false);
  }

  /**
   * One factor, as eq. 2.8 identifies it: across the standardised, filtered series, the loadings on
   * its lag are orthogonal to those on itself. Otherwise the estimate mixes the two.
   */
  static KnownDfm identified(long seed, int size, int periods) {
    return new KnownDfm(seed, size, periods, 1, 0, true);
  }

  private KnownDfm(long seed, int size, int periods, int r, double meanAr, boolean orthogonal) {
    Random random = new Random(seed);
    int length = BURN + periods;
    double[][] f = new double[r][length];
    for (double[] path : f) {
      for (int t = 1; t < length; t++) {
        path[t] = GAMMA * path[t - 1] + random.nextGaussian();
      }
    }
    factors = new double[r][];
    Arrays.setAll(factors, k -> Arrays.copyOfRange(f[k], BURN, length));
    loadings = new double[size][2 * r];
    ar = new double[size][];
    variance = new double[size];
    values = new double[size][];
    for (int i = 0; i < size; i++) {
      Arrays.setAll(loadings[i], a -> (a < r ? 1 : 0.5) * random.nextGaussian());
      ar[i] = new double[] {meanAr + random.nextDouble(-0.4, 0.4), random.nextDouble(-0.2, 0.2)};
      variance[i] = random.nextDouble(0.3, 0.8);
    }
    for (int pass = 0; orthogonal && pass < 20; pass++) {
      double overlap = overlap();
      Arrays.stream(loadings).forEach(row -> row[1] -= overlap * row[0]);
    }
    for (int i = 0; i < size; i++) {
      double[] v = new double[length];
      double[] x = new double[length];
      for (int t = 2; t < length; t++) {
        v[t] =
            ar[i][0] * v[t - 1]
                + ar[i][1] * v[t - 2]
                + Math.sqrt(variance[i]) * random.nextGaussian();
        x[t] = v[t];
        for (int a = 0; a < 2 * r; a++) {
          x[t] += loadings[i][a] * f[a % r][t - a / r];
        }
      }
      values[i] = Arrays.copyOfRange(x, BURN, length);
    }
  }

  /** With one factor, the slope of the filtered series' loadings on its lag on those on itself. */
  double overlap() {
    double cross = 0;
    double squares = 0;
    for (int i = 0; i < loadings.length; i++) {
      double now = loadings[i][0];
      double lag = loadings[i][1];
      double[] a = ar[i];
      double total =
          (now * now + lag * lag + 2 * GAMMA * now * lag) / (1 - GAMMA * GAMMA)
              + variance[i] * (1 - a[1]) / (1 + a[1]) / ((1 - a[1]) * (1 - a[1]) - a[0] * a[0]);
      cross += now * (lag - a[0] * now) / total;
      squares += now * now / total;
    }
    return cross / squares;
  }

  /** The series x0, x1 and so on, as they are. */
  Panel panel() {
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      series.add(Series.of("x" + i, START, values[i]));
    }
    return Panel.of(series);
  }

  /** The transformations that compare neighbouring periods. */
  public static Transformation[] codes() {
    return Arrays.stream(Transformation.values())
        .filter(code -> !code.isYearOnYear())
        .toArray(Transformation[]::new);
  }

  /** The same, but the first ten are levels, each named after the transformation that it takes. */
  public Panel levels() {
    List<Series> series = new ArrayList<>(panel().series());
    Transformation[] codes = codes();
    for (int i = 0; i < codes.length; i++) {
      Transformation code = codes[i];
      double size =
          switch (code) {
            case SECOND_LOG_DIFFERENCE, GROWTH_DIFFERENCE -> 1e-4;
            case LOG, LOG_DIFFERENCE -> 0.01;
            default -> 0.5;
          };
      double[] y = Arrays.stream(values[i]).map(x -> size * (x + 0.1)).toArray();
      double[] levels = new double[y.length + 2];
      levels[0] = 100;
      levels[1] = 100;
      double[] path = code.invert(new double[] {100, 100}, y, Frequency.MONTHLY);
      System.arraycopy(path, 0, levels, 2, y.length);
      series.set(
          i, Series.builder(code.label(), START.plus(-2), levels).transformation(code).build());
    }
    return Panel.of(series).window(START, START.plus(values[0].length - 1));
  }
}
