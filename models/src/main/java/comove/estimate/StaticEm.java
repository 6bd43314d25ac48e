package comove.estimate;

import comove.backend.Compute;
import comove.estimate.internal.Procedure;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.panel.Panel;

/**
 * Maximum likelihood for factors that are independent over time: Rubin and Thayer's (1982) EM, for
 * any pattern of missing data and accelerated as {@link Em} is.
 *
 * <p>The model has no VAR, so it estimates missing values but has no responses, and the
 * specification's lags must stay at their default.
 *
 * @serial exclude
 */
@SuppressWarnings("InvalidBlockTag") // Javadoc takes @serial on a class, and crashes without it.
public final class StaticEm implements Estimator {
  private static final long serialVersionUID = 2L;

  private final Procedure procedure;

  private StaticEm(Procedure procedure) {
    this.procedure = procedure;
  }

  /** The estimator with its default options. */
  public static StaticEm of(Specification specification) {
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
      procedure = new Procedure(Procedure.Kind.STATIC, specification);
    }

    /** As {@link Em.Builder#tolerance}. */
    public Builder tolerance(double share) {
      procedure = procedure.withTolerance(share);
      return this;
    }

    /** As {@link Em.Builder#maxIterations}. */
    public Builder maxIterations(int count) {
      procedure = procedure.withMaxIterations(count);
      return this;
    }

    /** The estimator. */
    public StaticEm build() {
      return new StaticEm(procedure);
    }
  }
}
