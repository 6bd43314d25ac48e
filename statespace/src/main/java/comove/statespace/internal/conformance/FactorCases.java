package comove.statespace.internal.conformance;

import static comove.backend.conformance.ConformanceCase.error;

import comove.backend.Backend;
import comove.backend.conformance.Conformance;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.conformance.Dense;
import comove.statespace.internal.Estimates;
import comove.statespace.internal.Expectations;
import comove.statespace.internal.FactorPanel;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.FactorSmoother;
import comove.statespace.internal.FactorSmoother.Detail;
import comove.statespace.internal.Measurement;
import comove.statespace.internal.Quantity;
import comove.statespace.internal.SeriesMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.IntStream;

/** The structured factor smoother against brute-force conditioning of the joint Gaussian. */
public final class FactorCases implements Conformance.Source {
  private static final double TOLERANCE = 1e-9;
  private static final int MODELS = 24;
  private static final double[] UNIT = {1};

  @Override
  public List<ConformanceCase> cases() {
    return List.of(
        new ConformanceCase(
            "factor smoother/random models",
            TOLERANCE,
            backend ->
                IntStream.range(0, MODELS)
                    .mapToDouble(seed -> worstError(backend, new RandomFactorModel(seed, true)))
                    .max()
                    .orElseThrow()),
        new ConformanceCase(
            "factor smoother/own windows, means and changing variances",
            TOLERANCE,
            backend ->
                IntStream.range(0, MODELS)
                    .mapToDouble(seed -> worstError(backend, RandomFactorModel.general(seed)))
                    .max()
                    .orElseThrow()),
        new ConformanceCase(
            "factor smoother/lanes, refilled and with a failure",
            TOLERANCE,
            backend ->
                IntStream.range(0, MODELS / 2)
                    .mapToDouble(seed -> LaneCase.worstError(backend, seed))
                    .max()
                    .orElseThrow()),
        new ConformanceCase("factor smoother/batch with a failure", TOLERANCE, FactorCases::batch),
        new ConformanceCase("factor smoother/many series", TOLERANCE, FactorCases::manySeries));
  }

  /** The largest error in the likelihood, the smoothed values and EM's moments of one model. */
  public static double worstError(Backend backend, RandomFactorModel model) {
    try (FactorSmoother smoother = new FactorSmoother(backend, model.shape(), model)) {
      return worstError(model, smoother.smooth(model.parameters(), Detail.COVARIANCES));
    }
  }

  private static double worstError(RandomFactorModel model, FactorPosterior posterior) {
    JointGaussian joint =
        new JointGaussian(model.shape(), model, model.parameters(), posterior.mean().lead());
    DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
    Estimates estimates = posterior.estimates();
    for (int t = 0; t < model.periods(); t++) {
      for (int a = 0; a < model.shape().factors(); a++) {
        worst.accumulate(
            estimateError(joint, joint.factor(a, t), estimates, estimates.factor(a, t)));
      }
      for (int i = 0; i < model.size(); i++) {
        worst.accumulate(
            estimateError(joint, joint.series(i, t), estimates, estimates.series(i, t)));
        if (model.measurement(i).kind() != Measurement.Kind.COMPOUND) {
          worst.accumulate(
              estimateError(joint, joint.latent(i, t), estimates, estimates.latent(i, t)));
        }
      }
    }
    return Math.max(worst.get(), expectationError(model, joint, posterior));
  }

  /** The largest error in the likelihood and in EM's moments. */
  static double expectationError(
      RandomFactorModel model, JointGaussian joint, Expectations posterior) {
    DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
    worst.accumulate(error(joint.logLikelihood(), posterior.logLikelihood()));
    worst.accumulate(varError(model, joint, posterior));
    int path = posterior.mean().lead() + model.periods();
    List<double[]> known =
        List.of(new Random(1).doubles(path).toArray(), new Random(2).doubles(path).toArray());
    AtomicInteger visits = new AtomicInteger();
    posterior.forEachSeries(
        () ->
            moments -> {
              visits.incrementAndGet();
              int i = moments.series();
              worst.accumulate(momentError(model, joint, i, moments, List.of()));
              worst.accumulate(momentError(model, joint, i, moments.with(known), known));
            });
    long expected =
        IntStream.range(0, model.size())
            .mapToObj(i -> model.measurement(i).kind())
            .filter(kind -> kind == Measurement.Kind.EXACT || kind == Measurement.Kind.COMPOUND)
            .count();
    return worst.get() + (double) Math.abs(expected - visits.get());
  }

  private static double estimateError(
      JointGaussian joint, double[] row, Estimates estimates, Quantity quantity) {
    return Math.max(
        error(joint.mean(row), estimates.mean(quantity)),
        error(joint.covariance(row, row), estimates.variance(quantity)));
  }

  private static double varError(
      RandomFactorModel model, JointGaussian joint, Expectations posterior) {
    int p = model.shape().lags();
    int first = p - posterior.mean().lead();
    int n = model.shape().factors() * (p + 1);
    Dense windows = new Dense(n, n, new double[n * n]);
    for (int t = first; t < model.periods(); t++) {
      windows =
          windows.plus(1, new Dense(n, n, joint.secondMoments(window(model, joint, t, p + 1))));
    }
    double[] initial = joint.secondMoments(window(model, joint, first - 1, p));
    return error(windows.values, posterior.varMoments().windows())
        + error(initial, posterior.varMoments().initial());
  }

  private static List<double[]> window(
      RandomFactorModel model, JointGaussian joint, int newest, int count) {
    int k = model.shape().factors();
    return IntStream.range(0, k * count)
        .mapToObj(a -> joint.factor(a % k, newest - a / k))
        .toList();
  }

  /** The periods that the links of a series join: its observations, or its whole latent span. */
  private static int[] linkedPeriods(RandomFactorModel model, int i) {
    int[] observed =
        IntStream.range(0, model.periods())
            .filter(t -> !Double.isNaN(model.values(i)[t]))
            .toArray();
    Measurement measurement = model.measurement(i);
    if (measurement.kind() == Measurement.Kind.COMPOUND
        || IntStream.of(observed).allMatch(t -> Arrays.equals(measurement.weights(t), UNIT))) {
      return observed;
    }
    int first =
        IntStream.of(observed).map(t -> t - measurement.weights(t).length + 1).min().orElseThrow();
    return IntStream.rangeClosed(first, observed[observed.length - 1]).toArray();
  }

  private static double momentError(
      RandomFactorModel model,
      JointGaussian joint,
      int i,
      SeriesMoments moments,
      List<double[]> known) {
    FactorShape shape = model.shape();
    int n = shape.regressors() + known.size() + 1;
    int[] periods = linkedPeriods(model, i);
    double[] expected = new double[moments.at(moments.classes(), 0)];
    int[] counts = new int[moments.classes()];
    for (int link = 0; link < periods.length; link++) {
      int gap = shape.autoregressive() && link > 0 ? periods[link] - periods[link - 1] : 0;
      int c =
          IntStream.range(0, counts.length)
              .filter(one -> moments.gap(one) == gap)
              .findFirst()
              .orElseThrow();
      counts[c]++;
      List<double[]> rows = new ArrayList<>();
      for (int t : new int[] {periods[link], periods[link] - gap}) {
        IntStream.range(0, shape.regressors()).forEach(a -> rows.add(joint.regressor(i, a, t)));
        known.forEach(row -> rows.add(joint.constant(row[row.length - model.periods() + t])));
        rows.add(joint.centred(i, t));
      }
      Dense both = new Dense(2 * n, 2 * n, joint.secondMoments(rows));
      for (int a = 0, entry = 0; a < n; a++) {
        for (int b = 0; b <= a; b++, entry++) {
          expected[moments.at(c, SeriesMoments.NOW) + entry] += both.get(a, b);
          if (gap > 0) {
            expected[moments.at(c, SeriesMoments.ACROSS) + entry] +=
                both.get(a, n + b) + both.get(n + a, b);
            expected[moments.at(c, SeriesMoments.BEFORE) + entry] += both.get(n + a, n + b);
          }
        }
      }
    }
    int miscounted =
        IntStream.range(0, counts.length).map(c -> Math.abs(counts[c] - moments.count(c))).sum();
    return miscounted + error(expected, Arrays.copyOf(moments.sums(), expected.length));
  }

  /** Models of different shapes at once; one has negative variances and must fail alone. */
  private static double batch(Backend backend) {
    List<RandomFactorModel> models =
        IntStream.range(100, 106).mapToObj(seed -> new RandomFactorModel(seed, true)).toList();
    List<FactorSmoother> smoothers = new ArrayList<>();
    List<FactorParameters> parameters = new ArrayList<>();
    try {
      for (RandomFactorModel model : models) {
        smoothers.add(new FactorSmoother(backend, model.shape(), model));
        parameters.add(model.parameters());
      }
      int broken = 2;
      FactorParameters sound = parameters.get(broken);
      double[] negative = Arrays.stream(sound.variance()).map(value -> -1e-6).toArray();
      parameters.set(
          broken, new FactorParameters(sound.dynamics(), sound.loadings(), sound.ar(), negative));
      List<Optional<FactorPosterior>> posteriors =
          FactorSmoother.smoothAll(smoothers, parameters, Detail.COVARIANCES);
      double worst = posteriors.get(broken).isPresent() ? 1 : 0;
      for (int i = 0; i < models.size(); i++) {
        if (i != broken) {
          worst = Math.max(worst, worstError(models.get(i), posteriors.get(i).orElseThrow()));
        }
      }
      return worst;
    } finally {
      smoothers.forEach(FactorSmoother::close);
    }
  }

  /**
   * A panel too large for the reference. But m copies of a series, each with m times the variance,
   * say exactly as much about the factors as the series does.
   */
  private static double manySeries(Backend backend) {
    RandomFactorModel model =
        IntStream.iterate(200, seed -> seed + 1)
            .mapToObj(seed -> new RandomFactorModel(seed, false))
            .filter(one -> one.size() > 3 && one.periods() > 20 && one.shape().autoregressive())
            .filter(
                one ->
                    IntStream.range(0, one.size())
                        .allMatch(
                            i ->
                                one.measurement(i).factor() < 0
                                    && one.measurement(i).weights().length == 1))
            .findFirst()
            .orElseThrow();
    Copies panel = new Copies(model, 3301);
    JointGaussian joint =
        new JointGaussian(model.shape(), model, model.parameters(), model.shape().loadingLags());
    try (FactorSmoother smoother = new FactorSmoother(backend, model.shape(), panel)) {
      FactorPosterior posterior = smoother.smooth(panel.parameters(), Detail.COVARIANCES);
      DoubleAccumulator worst = new DoubleAccumulator(Math::max, varError(model, joint, posterior));
      worst.accumulate(
          error(joint.logLikelihood() + panel.logLikelihoodShift(), posterior.logLikelihood()));
      posterior.forEachSeries(
          () ->
              moments -> {
                if (moments.series() % 997 == 0) {
                  worst.accumulate(
                      momentError(
                          model, joint, moments.series() % model.size(), moments, List.of()));
                }
              });
      return worst.get();
    }
  }

  private record Copies(RandomFactorModel model, int copies) implements FactorPanel {
    @Override
    public int periods() {
      return model.periods();
    }

    @Override
    public int size() {
      return model.size() * copies;
    }

    @Override
    public Measurement measurement(int series) {
      return model.measurement(series % model.size());
    }

    @Override
    public double[] values(int series) {
      return model.values(series % model.size());
    }

    FactorParameters parameters() {
      FactorParameters one = model.parameters();
      return new FactorParameters(
          one.dynamics(),
          repeat(one.loadings(), 1),
          repeat(one.ar(), 1),
          repeat(one.variance(), copies));
    }

    private double[] repeat(double[] values, double scale) {
      return IntStream.range(0, values.length * copies)
          .mapToDouble(i -> scale * values[i % values.length])
          .toArray();
    }

    /** The copies have the series' sum of squares, but another normalising constant. */
    double logLikelihoodShift() {
      double shift = 0;
      for (int i = 0; i < model.size(); i++) {
        double square = Math.pow(model.parameters().ar()[i], 2);
        int[] periods = linkedPeriods(model, i);
        for (int link = 0; link < periods.length; link++) {
          double kept = link == 0 ? 0 : Math.pow(square, periods[link] - periods[link - 1]);
          double area = 2 * Math.PI * model.parameters().variance()[i] * (1 - kept) / (1 - square);
          shift += (Math.log(area) - copies * Math.log(copies * area)) / 2;
        }
      }
      return shift;
    }
  }
}
