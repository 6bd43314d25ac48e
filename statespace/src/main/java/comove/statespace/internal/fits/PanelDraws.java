package comove.statespace.internal.fits;

import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Resampler;
import comove.backend.internal.random.Philox;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.Measurement;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The panels of replications, drawn plainly. Safe to share between threads.
 *
 * <p>The factors are the {@link Resampler}'s path, and before the sample are as in its first
 * period. Series i takes the words of purpose {@link Philox#ERRORS} plus i if its errors are
 * Gaussian, and otherwise plus its cluster. With blocks of length L, its error in period t is:
 *
 * <ul>
 *   <li>Gaussian: the weighted sum, or with compound errors the last, of a stationary AR(1) process
 *       that starts {@code weights.length − 1} periods before the sample. Its deviates 2m and 2m +
 *       1 are {@code sqrt(−2 ln u)} times the cosine and the sine of {@code 2π v}, where u and v
 *       are {@code (word + 0.5) / 2³²} for the unsigned words 2m and 2m + 1.
 *   <li>Wild: its residual in t, negated if {@code index(word[1 + (t + shift) / L], 2)} is 1, where
 *       {@code shift = index(word[0], L)}.
 *   <li>Blocks: its residual in {@code stride × index(word[t / L], (T − L) / stride + 1) + t % L}.
 * </ul>
 */
public final class PanelDraws {
  /**
   * A replication's panel, standardised by the mean and the deviation (over n − 1) of each series'
   * observations.
   *
   * @param path the drawn factors, by period
   * @param centre the mean of each series, in the original's units
   * @param scale its deviation
   */
  @SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
  public record Drawn(
      FactorPanel original, double[][] path, double[][] series, double[] centre, double[] scale)
      implements FactorPanel {
    @Override
    public int periods() {
      return original.periods();
    }

    @Override
    public int size() {
      return original.size();
    }

    @Override
    public Measurement measurement(int i) {
      return original.measurement(i);
    }

    @Override
    public double[] values(int i) {
      return series[i];
    }

    /** A series' μ in the original's units, from that in this panel's. */
    public double mean(int i, double own) {
      return own * scale[i] + centre[i] / gain(measurement(i));
    }
  }

  /** The source of Gaussian errors. */
  @FunctionalInterface
  public interface Innovations {
    /** A fresh array of a series' innovations, from so many periods before the sample's end. */
    double[] of(int series, int count);
  }

  private static final double[] UNWEIGHTED = {1};

  private final FactorPanel panel;
  private final Parameters truth;
  private final Errors errors;
  private final Resampler resampler;
  private final long seed;
  private final double[][] recorded;

  public PanelDraws(DrawnFits problem) {
    this(
        problem.original().panel(),
        problem.original().start(),
        problem.factors(),
        problem.errors());
  }

  /** Panels with the pattern of this one, whose weights may also change by period. */
  public PanelDraws(FactorPanel panel, Parameters truth, Bootstrap factors, Errors errors) {
    this.panel = panel;
    this.truth = truth;
    this.errors = errors;
    resampler = new Resampler(factors);
    seed = factors.seed();
    recorded = new double[panel.size()][];
    Arrays.setAll(recorded, panel::values);
  }

  /** The most periods over which any series' error is drawn. */
  public int longest() {
    return IntStream.range(0, panel.size()).map(i -> lead(i) + panel.periods()).max().orElse(0);
  }

  private int lead(int i) {
    return panel.measurement(i).lead(panel.periods());
  }

  /** What a mean of 1 adds to an observation. */
  public static double gain(Measurement measurement) {
    return measurement.kind() == Measurement.Kind.COMPOUND
        ? 1
        : Arrays.stream(measurement.weights()).sum();
  }

  /** The panel of a replication, unless its path overflows or a series is constant. */
  public Optional<Drawn> draw(int replication) {
    return draw(
        replication,
        (i, count) -> {
          double[] deviates = deviates(replication, i, count);
          double deviation = Math.sqrt(truth.variance()[i]);
          for (int t = 0; t < deviates.length; t++) {
            deviates[t] *= deviation;
          }
          return deviates;
        });
  }

  /** The same, with Gaussian errors whose innovations are the caller's. */
  public Optional<Drawn> draw(int replication, Innovations innovations) {
    double[][] path = resampler.path(replication);
    if (!Arrays.stream(path)
        .flatMapToDouble(Arrays::stream)
        .allMatch(x -> Math.abs(x) < Replicated.OVERFLOW)) {
      return Optional.empty();
    }
    int n = panel.size();
    Drawn drawn = new Drawn(panel, path, new double[n][], new double[n], new double[n]);
    double[][][] delayed = new double[longest() - path.length + 1][][];
    for (int i = 0; i < n; i++) {
      int lead = lead(i);
      if (delayed[lead] == null) {
        delayed[lead] = regressors(path, lead);
      }
      drawn.series[i] = series(i, delayed[lead], replication, innovations);
      standardise(drawn, i);
      if (!(drawn.scale[i] > 0)) {
        return Optional.empty();
      }
    }
    return Optional.of(drawn);
  }

  /** The fit of a drawn panel, from the original's parameters in its units. */
  public static FitProblem problem(FitProblem original, Drawn drawn) {
    Parameters from = original.start();
    int k = original.shape().factors();
    int d = original.shape().regressors();
    int n = drawn.size();
    double[] unit = new double[k];
    Arrays.fill(unit, 1);
    for (int i = 0; i < n; i++) {
      if (drawn.measurement(i).factor() >= 0) {
        unit[drawn.measurement(i).factor()] = drawn.scale[i];
      }
    }
    int state = from.transition().length / k;
    Parameters start =
        new Parameters(
            new double[k * state],
            new double[k * k],
            new double[n * d],
            from.ar(),
            new double[n],
            new double[n]);
    Arrays.setAll(
        start.transition(), at -> from.transition()[at] * (unit[at % k] / unit[at / state]));
    Arrays.setAll(start.covariance(), at -> from.covariance()[at] / (unit[at / k] * unit[at % k]));
    Arrays.setAll(
        start.loadings(), at -> from.loadings()[at] * (unit[at % k] / drawn.scale[at / d]));
    for (int i = 0; i < n; i++) {
      double scale = drawn.scale[i];
      if (drawn.measurement(i).factor() < 0) {
        start.variance()[i] =
            Math.max(Parameters.VARIANCE_FLOOR, from.variance()[i] / (scale * scale));
      }
      if (original.zeros().freeMeans()[i]) {
        start.means()[i] = (from.means()[i] - drawn.mean(i, 0)) / scale;
      }
    }
    return new FitProblem(
        original.shape(),
        drawn,
        original.zeros(),
        start,
        original.tolerance(),
        original.maxIterations());
  }

  /** A series in the original's units, NaN where the original is. */
  private double[] series(int i, double[][] regressors, int replication, Innovations innovations) {
    Measurement measurement = panel.measurement(i);
    boolean compound = measurement.kind() == Measurement.Kind.COMPOUND;
    boolean noisy = measurement.factor() < 0;
    boolean gaussian = noisy && errors.scheme() == Errors.Scheme.GAUSSIAN;
    int length = regressors[0].length;
    double[] process =
        gaussian ? autoregression(truth.ar()[i], innovations.of(i, length)) : new double[length];
    double[] latent = compound ? new double[length] : process;
    addCommon(i, regressors, compound ? 0 : truth.means()[i], latent);
    double[] values = observe(measurement, latent);
    if (noisy && !gaussian) {
      add(resampled(i, replication), 0, values);
    } else if (gaussian && compound) {
      add(process, length - values.length, values);
    }
    double outside = compound ? truth.means()[i] : 0;
    double[] own = recorded[i];
    for (int t = 0; t < values.length; t++) {
      values[t] = Double.isNaN(own[t]) ? Double.NaN : values[t] + outside;
    }
    return values;
  }

  /** The weighted sums in every period of the sample, which may be the latent values themselves. */
  private double[] observe(Measurement measurement, double[] latent) {
    if (measurement.fixed() && Arrays.equals(measurement.weights(), UNWEIGHTED)) {
      return latent;
    }
    double[] values = new double[panel.periods()];
    for (int t = 0, at = latent.length - values.length; t < values.length; t++, at++) {
      double[] weights = measurement.weights(t);
      for (int j = 0; j < weights.length; j++) {
        values[t] += weights[j] * latent[at - j];
      }
    }
    return values;
  }

  private static void add(double[] terms, int from, double[] values) {
    for (int t = 0; t < values.length; t++) {
      values[t] += terms[from + t];
    }
  }

  /** F from so many periods before the sample, with a row for each of its d entries. */
  private double[][] regressors(double[][] path, int lead) {
    int k = path[0].length;
    double[][] rows = new double[truth.loadings().length / panel.size()][lead + path.length];
    for (int a = 0; a < rows.length; a++) {
      for (int t = 0; t < rows[a].length; t++) {
        rows[a][t] = path[Math.max(0, t - lead - a / k)][a % k];
      }
    }
    return rows;
  }

  /** Adds {@code μ + λ'F}. */
  private void addCommon(int i, double[][] regressors, double mean, double[] latent) {
    for (int a = 0; a < regressors.length; a++) {
      double loading = truth.loadings()[i * regressors.length + a];
      double constant = a == 0 ? mean : 0;
      double[] row = regressors[a];
      for (int t = 0; t < latent.length; t++) {
        latent[t] += loading * row[t] + constant;
      }
    }
  }

  private double[] resampled(int i, int replication) {
    int periods = panel.periods();
    int length = errors.length();
    int[] words = words(replication, errors.cluster()[i], periods / length + 3);
    int shift = Philox.index(words[0], length);
    int starts = (periods - length) / errors.stride() + 1;
    double[] values = new double[periods];
    for (int t = 0; t < periods; t++) {
      if (errors.scheme() == Errors.Scheme.WILD) {
        int sign = 1 - 2 * Philox.index(words[1 + (t + shift) / length], 2);
        values[t] = sign * errors.residuals()[i * periods + t];
      } else {
        int first = errors.stride() * Philox.index(words[t / length], starts);
        values[t] = errors.residuals()[i * periods + first + t % length];
      }
    }
    return values;
  }

  /** Overwrites innovations with the stationary process that they drive, and returns them. */
  private static double[] autoregression(double ar, double[] process) {
    process[0] /= Math.sqrt(1 - ar * ar);
    double last = process[0];
    for (int t = 1; t < process.length; t++) {
      last = process[t] + ar * last;
      process[t] = last;
    }
    return process;
  }

  /** So many standard normal deviates, by Box and Muller's method. */
  public double[] deviates(int replication, int series, int count) {
    double[] deviates = new double[count];
    int[] words = words(replication, series, count + count % 2);
    for (int at = 0; at < count; at += 2) {
      BoxMuller.pair(words[at], words[at + 1], deviates, at);
    }
    return deviates;
  }

  private int[] words(int replication, int stream, int count) {
    int[] words = new int[count + 3];
    Philox.words(seed, replication, Philox.ERRORS + stream, count, words);
    return words;
  }

  private static void standardise(Drawn drawn, int i) {
    double[] values = drawn.series[i];
    int count = 0;
    double sum = 0;
    for (double value : values) {
      if (!Double.isNaN(value)) {
        count++;
        sum += value;
      }
    }
    double mean = sum / count;
    double squares = 0;
    for (double value : values) {
      squares += Double.isNaN(value) ? 0 : (value - mean) * (value - mean);
    }
    double scale = Math.sqrt(squares / (count - 1));
    for (int t = 0; t < values.length; t++) {
      values[t] = (values[t] - mean) / scale;
    }
    drawn.centre[i] = mean;
    drawn.scale[i] = scale;
  }
}
