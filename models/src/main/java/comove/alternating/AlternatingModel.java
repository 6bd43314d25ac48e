package comove.alternating;

import comove.alternating.internal.AlternatingMethod;
import comove.model.FactorModel;
import comove.model.internal.Fit;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;

/** What a model fitted by {@link Alternating} has beyond any {@link FactorModel}. */
public final class AlternatingModel {
  private final Fit fit;

  private AlternatingModel(Fit fit) {
    this.fit = fit;
  }

  /**
   * A view of a model.
   *
   * @throws InputException if another method fitted it
   */
  public static AlternatingModel of(FactorModel model) {
    if (!model.method().equals(AlternatingMethod.NAME)) {
      throw new InputException("the model was fitted by " + model.method() + ", not alternating");
    }
    return new AlternatingModel(Fit.of(model));
  }

  /**
   * A copy of the covariance of the standardised errors at the base frequency, by series of the
   * panel. The row and the column of an observed factor are zero.
   */
  public double[][] errorCovariance() {
    return Matrices.rows(AlternatingMethod.errorCovariance(fit), fit.panel().size());
  }
}
