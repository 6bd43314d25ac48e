package comove.meta;

import comove.meta.internal.MetaMethod;
import comove.meta.internal.MetaParameters;
import comove.meta.internal.MetaSettings;
import comove.meta.internal.Recursion;
import comove.model.FactorModel;
import comove.model.internal.Fit;
import comove.model.internal.Origin;
import comove.model.internal.Transmission.Intervention;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;

/**
 * What a model fitted by {@link Meta} has beyond any {@link FactorModel}, whose {@code ar} is zero
 * for it. Letters are those of the package's description. Arrays are copies.
 */
public final class MetaModel {
  private final Fit fit;
  private final MetaParameters parameters;

  private MetaModel(Fit fit) {
    this.fit = fit;
    parameters = MetaParameters.of(fit);
  }

  /**
   * A view of a model.
   *
   * @throws InputException if another method fitted it
   */
  public static MetaModel of(FactorModel model) {
    if (!model.method().equals(MetaMethod.NAME)) {
      throw new InputException("this model was fitted by " + model.method() + ", not by meta");
    }
    return new MetaModel(Fit.of(model));
  }

  /** The formula of the model's forecasts. */
  public Formula formula() {
    return MetaSettings.read(fit.origin().options()).formula();
  }

  /** The same fit, forecasting by this formula. */
  public FactorModel withFormula(Formula formula) {
    Origin origin = fit.origin();
    return fit.with(origin.withOptions(MetaSettings.withFormula(origin.options(), formula)));
  }

  /** A: the p coefficients of a series' errors, from the first lag. */
  public double[] errorAr(String series) {
    return parameters.errorAr()[fit.panel().indexOf(series)].clone();
  }

  /** Λ: the loadings of a filtered series on the R static factors. */
  public double[] staticLoadings(String series) {
    return parameters.staticLoadings()[fit.panel().indexOf(series)].clone();
  }

  /** W, by static factor and dynamic factor. */
  public double[][] dynamicWeights() {
    return Matrices.copy(parameters.dynamicWeights());
  }

  /** F, by period of the panel and static factor. */
  public double[][] staticFactors() {
    return new Recursion(parameters, fit.data(), 0, Formula.EXTRACTED, Intervention.NONE)
        .staticFactors();
  }
}
