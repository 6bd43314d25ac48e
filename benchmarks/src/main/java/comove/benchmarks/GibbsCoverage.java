package comove.benchmarks;

import comove.backend.Compute;
import comove.backend.internal.Workers;
import comove.bayes.Gibbs;
import comove.bayes.internal.Diagnostics;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.ParameterDraws;
import comove.model.internal.algebra.Matrices;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.ejml.simple.SimpleMatrix;

/**
 * How often the credible bands of the Bayesian proxy FAVAR, under its default prior, hold the true
 * responses to a shock that moves every factor on impact.
 *
 * <p>{@code benchmarks/run GibbsCoverage [SAMPLES]}. A sample has 300 months of two latent and two
 * observed factors, 20 monthly series with 3% of their values missing and a quarterly one. The
 * instrument covers the last 200 months and has a signal-to-noise ratio of 1.
 */
public final class GibbsCoverage {
  private static final int PERIODS = 300;
  private static final int INSTRUMENTED = 200;
  private static final int MONTHLY = 20;
  private static final int K = 4;
  private static final int[] HORIZONS = {0, 1, 3, 6, 12};
  private static final double[] PROBABILITIES = {0.05, 0.16, 0.5, 0.84, 0.95};
  private static final Period START = Period.parse("1990-01");

  private static final SimpleMatrix TRANSITION =
      new SimpleMatrix(
          new double[][] {
            {0.7, 0.1, -0.1, 0.0}, {0.0, 0.5, 0.1, 0.2}, {0.2, 0.0, 0.6, 0.1}, {-0.1, 0.2, 0.0, 0.7}
          });

  /** The first column is the instrumented shock. */
  private static final SimpleMatrix IMPACT =
      new SimpleMatrix(
          new double[][] {
            {-0.5, 0.8, 0.2, 0.1},
            {0.4, -0.2, 0.9, 0.2},
            {0.7, 0.4, -0.3, 0.4},
            {-0.4, -0.3, 0.1, 0.8}
          });

  private GibbsCoverage() {}

  /** One series and horizon of one sample: the posterior's quantiles less the truth. */
  private record Outcome(String group, int horizon, List<Double> errors, double truth) {
    boolean covers(int from) {
      return errors.get(from) <= 0 && errors.get(errors.size() - 1 - from) >= 0;
    }
  }

  public static void main(String[] args) {
    int samples = args.length > 0 ? Integer.parseInt(args[0]) : 200;
    List<Outcome> all =
        new Workers(Compute.auto().threads())
            .map(samples, GibbsCoverage::sample).stream().flatMap(List::stream).toList();
    System.out.println(
        "| series | horizon | 68% band | 90% band | RMS truth | RMS error of median |");
    System.out.println("| --- | --- | --- | --- | --- | --- |");
    for (String group : List.of("observed factors", "monthly", "quarterly")) {
      for (int horizon : HORIZONS) {
        print(
            group + " | " + horizon,
            all.stream()
                .filter(one -> one.group().equals(group) && one.horizon() == horizon)
                .toList());
      }
    }
    print("all | all", all);
  }

  private static void print(String label, List<Outcome> outcomes) {
    Function<ToDoubleFunction<Outcome>, Double> mean =
        value -> outcomes.stream().mapToDouble(value).average().orElseThrow();
    System.out.printf(
        Locale.ROOT,
        "| %s | %.3f | %.3f | %.3f | %.3f |%n",
        label,
        mean.apply(one -> one.covers(1) ? 1 : 0),
        mean.apply(one -> one.covers(0) ? 1 : 0),
        Math.sqrt(mean.apply(one -> Math.pow(one.truth(), 2))),
        Math.sqrt(mean.apply(one -> Math.pow(one.errors().get(2), 2))));
  }

  private static List<Outcome> sample(int seed) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    SimpleMatrix factors = new SimpleMatrix(K, PERIODS);
    double[] instrument = new double[PERIODS];
    SimpleMatrix state = new SimpleMatrix(K, 1);
    for (int t = -100; t < PERIODS; t++) {
      SimpleMatrix shocks = normals(random, K, 1);
      state = TRANSITION.mult(state).plus(IMPACT.mult(shocks));
      factors.setColumn(Math.max(t, 0), state);
      instrument[Math.max(t, 0)] =
          t < PERIODS - INSTRUMENTED ? Double.NaN : shocks.get(0) + random.nextGaussian();
    }
    SimpleMatrix loadings =
        normals(random, MONTHLY + 1, K).scale(0.5).concatRows(SimpleMatrix.identity(K).rows(2, K));
    Fit fit =
        Fit.of(
            Gibbs.builder(Specification.builder().factors(2).observed("Z0", "Z1").build())
                .instrument(Series.of("M", START, instrument))
                .chains(1)
                .burnIn(200)
                .draws(800)
                .seed(seed)
                .build()
                .fit(panel(loadings.mult(factors), random), Compute.builder().threads(1).build()));
    return outcomes(fit, loadings);
  }

  /** The monthly series, the quarterly one and the observed factors, from their common parts. */
  private static Panel panel(SimpleMatrix common, Random random) {
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < common.getNumRows(); i++) {
      double[] x =
          Matrices.flat(common.getRow(i).plus(i <= MONTHLY ? 1 : 0, normals(random, 1, PERIODS)));
      if (i < MONTHLY) {
        Arrays.setAll(x, t -> random.nextDouble() < 0.03 ? Double.NaN : x[t]);
        series.add(Series.of("X" + i, START, x));
      } else if (i == MONTHLY) {
        double[] averages = new double[PERIODS / 3];
        Arrays.setAll(averages, q -> (x[3 * q] + x[3 * q + 1] + x[3 * q + 2]) / 3);
        series.add(Series.of("Q", Period.parse("1990Q1"), averages));
      } else {
        series.add(Series.of("Z" + (i - MONTHLY - 1), START, x));
      }
    }
    return Panel.of(series);
  }

  private static List<Outcome> outcomes(Fit fit, SimpleMatrix loadings) {
    ParameterDraws draws = Method.of(fit).draws(fit).orElseThrow();
    List<Outcome> outcomes = new ArrayList<>();
    for (int horizon : HORIZONS) {
      SimpleMatrix truth = loadings.mult(response(TRANSITION, IMPACT.getColumn(0), horizon));
      double[][] errors = new double[loadings.getNumRows()][draws.count()];
      for (int draw = 0; draw < draws.count(); draw++) {
        SimpleMatrix response =
            response(
                Matrices.wrap(draws.transition(draw), K),
                Matrices.wrap(draws.impact(draw).orElseThrow(), K),
                horizon);
        for (int i = 0; i < errors.length; i++) {
          errors[i][draw] =
              fit.data().scaling().scale()[i]
                      * response.dot(Matrices.wrap(draws.loadings(i, draw), K))
                  - truth.get(i);
        }
      }
      for (int i = 0; i < errors.length; i++) {
        outcomes.add(
            new Outcome(
                i < MONTHLY ? "monthly" : i == MONTHLY ? "quarterly" : "observed factors",
                horizon,
                Arrays.stream(Diagnostics.quantiles(errors[i], PROBABILITIES)).boxed().toList(),
                truth.get(i)));
      }
    }
    return outcomes;
  }

  private static SimpleMatrix response(SimpleMatrix transition, SimpleMatrix impact, int horizon) {
    return horizon == 0 ? impact : transition.mult(response(transition, impact, horizon - 1));
  }

  private static SimpleMatrix normals(Random random, int rows, int columns) {
    return Matrices.wrap(
        DoubleStream.generate(random::nextGaussian).limit((long) rows * columns).toArray(), rows);
  }
}
