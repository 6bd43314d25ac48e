package comove.structural.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.backend.internal.Registry;
import comove.backend.internal.Units;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Resampler;
import comove.model.internal.Fit;
import comove.model.internal.Method;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.saved.Parcel;
import comove.panel.Panel;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.ejml.data.SingularMatrixException;
import org.ejml.simple.SimpleMatrix;

/**
 * Full re-estimation: each replication draws the factors, rebuilds the panel and fits it with the
 * fit's own estimator.
 *
 * <p>The estimator applies its normalisation again, which settles the latent factors' rotation, so
 * the bands include that rotation's uncertainty. What it leaves to chance is undone here: each
 * panel is standardised by its own deviations, and a latent factor may come out with either sign.
 */
final class Refits implements Draws {
  /** Replications in a unit of work, whose panels the estimator takes as one batch. */
  private static final int BATCH = 16;

  private record Job(Parcel model, Bootstrap problem, int count) implements Serializable {}

  /** One refit, in the fit's units and with its signs. */
  @SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
  private record Refit(
      Var var, double[][] loadings, double[] variance, double[] ar, boolean converged)
      implements Serializable {}

  /** The refits that did not break down, by replication number. */
  private record Batch(Map<Integer, Refit> refits) implements Serializable {}

  private final int count;
  private final Map<Integer, Refit> refits = new HashMap<>();

  /** Runs replications 0 to {@code count - 1} of the problem. */
  Refits(Fit fit, Bootstrap problem, int count, Compute compute) {
    this.count = count;
    Job job = new Job(new Parcel(fit), problem, count);
    for (Batch batch : Units.map(compute, "refits", job, (count - 1) / BATCH + 1, Refits::run)) {
      refits.putAll(batch.refits());
    }
  }

  private static Batch run(Job job, int unit, Compute compute) {
    Fit fit = job.model().fit();
    Resampler resampler = new Resampler(job.problem());
    RebuiltPanels rebuilt = new RebuiltPanels(fit, Kernels.of(Registry.installed().host(compute)));
    List<Integer> numbers = new ArrayList<>();
    List<double[][]> paths = new ArrayList<>();
    List<Panel> panels = new ArrayList<>();
    for (int r = unit * BATCH; r < Math.min(job.count(), (unit + 1L) * BATCH); r++) {
      double[][] path = resampler.path(r);
      // The path of an explosive fit can overflow, which fails its replication.
      if (Arrays.stream(flat(path)).allMatch(x -> Math.abs(x) < DrawSource.OVERFLOW)) {
        numbers.add(r);
        paths.add(path);
        panels.add(rebuilt.of(path, job.problem().seed(), r));
      }
    }
    List<Optional<Fit>> fits = Method.of(fit).refit(fit, panels, compute);
    Map<Integer, Refit> refits = new HashMap<>();
    for (int n = 0; n < numbers.size(); n++) {
      int r = numbers.get(n);
      double[][] path = paths.get(n);
      fits.get(n)
          .filter(other -> other.shape().equals(fit.shape()))
          .flatMap(other -> read(fit, other, job.problem(), path, resampler.instrument(r)))
          .ifPresent(refit -> refits.put(r, refit));
    }
    return new Batch(refits);
  }

  /** Absent if the refit's factors, or their residuals, are collinear. */
  private static Optional<Refit> read(
      Fit fit, Fit other, Bootstrap problem, double[][] path, double[] instrument) {
    try {
      FactorVar own = new FactorVar(other);
      Var var =
          own.var(problem.instrument() == null ? new double[0] : own.instrumented(instrument));
      SimpleMatrix rotation = rotation(path, other.estimated().path());
      double[] bias = problem.bias();
      if (bias != null) {
        var = corrected(var, wrap(bias, var.factors()), rotation);
      }
      return Optional.of(converted(fit, other, var, rotation));
    } catch (NumericalException | SingularMatrixException e) {
      return Optional.empty();
    }
  }

  /** H in the regression {@code estimated[t] = H drawn[t] + constant}. */
  private static SimpleMatrix rotation(double[][] drawn, double[][] estimated) {
    SimpleMatrix x = new SimpleMatrix(drawn).concatColumns(SimpleMatrix.ones(drawn.length, 1));
    return Matrices.divide(
            new SimpleMatrix(estimated).transpose().mult(x),
            x.transpose().mult(x),
            "the covariance of the drawn factors")
        .cols(0, drawn[0].length);
  }

  /** Kilian's correction, with the bias carried into the refit's own basis. */
  private static Var corrected(Var var, SimpleMatrix bias, SimpleMatrix rotation) {
    int k = var.factors();
    double[] transition = var.transition();
    double[] turned = similar(flat(bias.cols(0, transition.length / k)), rotation);
    Arrays.setAll(turned, at -> transition[at] == 0 ? 0 : turned[at]);
    double share = Kilian.share(k, transition.length / (k * k), transition, turned);
    return new Var(Kilian.less(transition, share, turned), var.covariance(), var.instrumented());
  }

  /** {@code H Aⱼ H⁻¹} for each lag. */
  private static double[] similar(double[] transition, SimpleMatrix h) {
    int k = h.getNumRows();
    return flat(h.mult(wrap(flat(wrap(transition, transition.length / k).mult(h.invert())), k)));
  }

  private static Refit converted(Fit fit, Fit other, Var var, SimpleMatrix rotation) {
    int k = var.factors();
    int size = fit.panel().size();
    double[] ratio = new double[size];
    Arrays.setAll(ratio, i -> other.data().scaling().scale()[i] / fit.data().scaling().scale()[i]);
    // A factor in the fit's terms is unit[a] times the refit's.
    double[] unit = new double[k];
    for (int a = 0; a < k; a++) {
      int series = fit.data().seriesOf(a);
      if (series < 0 && !fit.specification().anchors().isEmpty()) {
        series = fit.panel().indexOf(fit.specification().anchors().get(a));
      }
      unit[a] = series >= 0 ? ratio[series] : Math.copySign(1, rotation.get(a, a));
    }
    double[][] loadings = new double[size][];
    double[] variance = new double[size];
    for (int i = 0; i < size; i++) {
      loadings[i] = other.loadings(i);
      for (int a = 0; a < loadings[i].length; a++) {
        loadings[i][a] *= ratio[i] / unit[a % k];
      }
      variance[i] = other.parameters().variance()[i] * ratio[i] * ratio[i];
    }
    SimpleMatrix d = SimpleMatrix.diag(unit);
    double[] instrumented = new double[var.instrumented().length];
    Arrays.setAll(instrumented, a -> unit[a] * var.instrumented()[a]);
    return new Refit(
        new Var(
            similar(var.transition(), d),
            flat(d.mult(wrap(var.covariance(), k)).mult(d)),
            instrumented),
        loadings,
        variance,
        other.parameters().ar(),
        other.converged());
  }

  /** The number of refits that stopped at their limit of iterations. */
  long unconverged() {
    return refits.values().stream().filter(refit -> !refit.converged()).count();
  }

  private Refit get(int draw) {
    return Objects.requireNonNull(refits.get(draw));
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public Optional<Var> var(int draw) {
    return Optional.ofNullable(refits.get(draw)).map(Refit::var);
  }

  @Override
  public double[] loadings(int series, int draw) {
    return get(draw).loadings()[series];
  }

  @Override
  public double variance(int series, int draw) {
    return get(draw).variance()[series];
  }

  @Override
  public double ar(int series, int draw) {
    return get(draw).ar()[series];
  }
}
