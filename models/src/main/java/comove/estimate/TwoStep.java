package comove.estimate;

import comove.backend.Compute;
import comove.estimate.internal.Procedure;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.panel.Panel;

/**
 * Doz, Giannone and Reichlin's (2011) estimator: parameters from principal components and least
 * squares, then factors from one pass of the smoother.
 *
 * <p>Observed factors enter as in Marcellino and Sivec (2016), and may have gaps or a lower
 * frequency. The VAR has no intercept and starts from its stationary distribution; a warning says
 * so if it has none.
 *
 * @serial exclude
 */
@SuppressWarnings("InvalidBlockTag") // Javadoc takes @serial on a class, and crashes without it.
public final class TwoStep implements Estimator {
  private static final long serialVersionUID = 2L;

  private final Procedure procedure;

  private TwoStep(Procedure procedure) {
    this.procedure = procedure;
  }

  /** The estimator with its default options. */
  public static TwoStep of(Specification specification) {
    return builder(specification).build();
  }

  /** A builder for other options. */
  public static Builder builder(Specification specification) {
    return new Builder(specification);
  }

  @Override
  public FactorModel fit(Panel panel, Compute compute) {
    return procedure.fit(panel, compute);
  }

  /** Collects the options. */
  public static final class Builder {
    private Procedure procedure;

    private Builder(Specification specification) {
      procedure = new Procedure(Procedure.Kind.TWO_STEP, specification);
    }

    /** As {@link Pca.Builder#tolerance}, for the first step. */
    public Builder tolerance(double share) {
      procedure = procedure.withTolerance(share);
      return this;
    }

    /** As {@link Pca.Builder#maxIterations}, for the first step. */
    public Builder maxIterations(int count) {
      procedure = procedure.withMaxIterations(count);
      return this;
    }

    /** The estimator. */
    public TwoStep build() {
      return new TwoStep(procedure);
    }
  }
}
