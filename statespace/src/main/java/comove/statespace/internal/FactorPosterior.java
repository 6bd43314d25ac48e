package comove.statespace.internal;

import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.statespace.internal.band.BandFactor;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * The result of one pass, valid until its smoother's next. Each part is computed when asked for.
 */
public final class FactorPosterior {
  final FactorSmoother smoother;
  final FactorParameters parameters;
  private final Layout layout;
  private final FactorSmoother.Detail detail;
  private final long pass;
  private final FactorPath mean;
  private double logLikelihood = Double.NaN;
  private boolean hasRegressors;
  private boolean hasSecondMoments;

  FactorPosterior(
      FactorSmoother smoother, FactorParameters parameters, FactorSmoother.Detail detail) {
    this.smoother = smoother;
    this.parameters = parameters;
    this.detail = detail;
    layout = smoother.layout;
    pass = smoother.passes();
    mean = new FactorPath(layout, parameters.means(), smoother.constants, smoother.system.vector());
  }

  /** The posterior mean, which stays valid after later passes. */
  public FactorPath mean() {
    return mean;
  }

  /** A draw from the posterior, which takes {@link FactorSmoother#unknowns} standard normals. */
  public FactorPath draw(DoubleSupplier normals) {
    double[] centre = smoother.system.vector();
    double[] x = new double[centre.length];
    for (int i = 0; i < layout.unknowns.count; i++) {
      x[i] = normals.getAsDouble();
    }
    factor().solveTransposed(x);
    Arrays.setAll(x, i -> x[i] + centre[i]);
    return new FactorPath(layout, parameters.means(), smoother.constants, x);
  }

  /**
   * The exact Gaussian log-likelihood: the joint density at the posterior mean over the posterior
   * density there. The squares are summed as residuals, since {@code b'b − h'K⁻¹h} cancels badly
   * when a variance is small.
   */
  public double logLikelihood() {
    if (Double.isNaN(logLikelihood)) {
      fillRegressors();
      double deviance =
          (double) layout.observations() * Math.log(2 * Math.PI)
              + smoother.system.logDeterminant()
              + smoother.prior.deviance(parameters, mean.variables);
      for (GroupTerms terms : layout.groups) {
        deviance += terms.resident.squaredResiduals(parameters, terms.regressors);
        ErrorLinks links = new ErrorLinks(terms.group, Kernels.of(smoother.backend));
        for (int member = 0; member < terms.group.size(); member++) {
          deviance += links.of(member, parameters).logDeterminant();
        }
      }
      for (LatentSeries series : layout.latent.values()) {
        GroupTerms terms = layout.groups.get(layout.groupOf[series.series]);
        deviance +=
            series.squaredResiduals(
                parameters, mean.variables, terms.regressors, terms.group.regressorStride());
      }
      if (layout.correlated != null) {
        deviance += layout.correlated.deviance(mean.variables);
      }
      logLikelihood = smoother.logJacobian - deviance / 2;
    }
    return logLikelihood;
  }

  public VarMoments varMoments() {
    return smoother.prior.moments(secondMoments());
  }

  /**
   * Hands over the moments of each series that has an error of its own, in no fixed order. Each
   * thread that takes part makes a consumer of its own.
   */
  public void forEachSeries(Supplier<? extends Consumer<SeriesMoments>> consumers) {
    double[] second = secondMoments();
    fillRegressors();
    for (int g = 0; g < layout.groups.size(); g++) {
      if (smoother.groupMoments.size() == g) {
        smoother.groupMoments.add(
            new GroupMoments(layout.groups.get(g), layout.latent, Kernels.of(smoother.backend)));
      }
      smoother
          .groupMoments
          .get(g)
          .forEach(
              parameters,
              layout.slots,
              mean.variables,
              second,
              Workers.of(smoother.backend),
              consumers);
    }
  }

  /** Smoothed values of series and factors, for one thread. */
  public Estimates estimates() {
    return new Estimates(this);
  }

  BandFactor factor() {
    requireCurrent();
    return new BandFactor(smoother.system, Kernels.of(smoother.backend));
  }

  void requireCovariances() {
    requireCurrent();
    if (detail != FactorSmoother.Detail.COVARIANCES) {
      throw new IllegalStateException("this pass computed no covariances");
    }
  }

  private void requireCurrent() {
    if (pass != smoother.passes()) {
      throw new IllegalStateException("a later pass has overwritten this posterior");
    }
  }

  private void fillRegressors() {
    requireCurrent();
    if (!hasRegressors) {
      for (GroupTerms terms : layout.groups) {
        terms.regressorsOf(mean.variables, terms.regressors);
      }
      hasRegressors = true;
    }
  }

  private double[] secondMoments() {
    requireCovariances();
    if (!hasSecondMoments) {
      layout.couplings.secondMoments(smoother.system.inverse(), mean.variables, smoother.second);
      hasSecondMoments = true;
    }
    return smoother.second;
  }
}
