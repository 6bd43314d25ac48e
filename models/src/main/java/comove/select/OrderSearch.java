package comove.select;

import comove.backend.Compute;
import comove.model.Estimator;
import comove.model.Specification;
import comove.model.internal.Limits;
import comove.panel.InputException;
import comove.panel.Panel;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A search for the numbers of latent factors and of lags, by principal components. Immutable.
 *
 * <pre>{@code
 * OrderSearch search = OrderSearch.builder(Specification.builder().build()).build();
 * OrderReport report = search.report(panel);
 * FactorModel model = search.estimator(Em::of).fit(panel);
 * }</pre>
 */
public final class OrderSearch implements Serializable {
  private static final long serialVersionUID = 1L;

  final Specification specification;
  final boolean searchFactors;
  final boolean searchLags;
  final FactorCriterion factorCriterion;
  final LagCriterion lagCriterion;
  final @Nullable Integer maxFactors;
  final @Nullable Integer maxLags;

  /** Makes the estimator of the model that was chosen, as {@code Em::of} does. */
  @FunctionalInterface
  public interface Estimators extends Serializable {
    /** The estimator of this specification. */
    Estimator of(Specification specification);
  }

  private OrderSearch(Builder builder) {
    specification = builder.specification;
    searchFactors = builder.searchFactors;
    searchLags = builder.searchLags;
    factorCriterion = builder.factorCriterion;
    lagCriterion = builder.lagCriterion;
    maxFactors = builder.maxFactors;
    maxLags = builder.maxLags;
  }

  /** A search that keeps everything of the specification but the numbers that it chooses. */
  public static Builder builder(Specification specification) {
    return new Builder(specification);
  }

  /**
   * Every criterion on a panel.
   *
   * @throws InputException if the panel cannot support the search
   */
  public OrderReport report(Panel panel, Compute compute) {
    return new OrderReport(new Verdicts(this, panel, compute));
  }

  /** Every criterion on a panel, on the best backend. */
  public OrderReport report(Panel panel) {
    return report(panel, Compute.auto());
  }

  /**
   * An estimator that chooses anew on each panel that it fits, so that a backtest sees no later
   * data. The model's first note says what was chosen, and by which criterion.
   */
  public Estimator estimator(Estimators estimators) {
    return new Automatic(this, estimators);
  }

  /** Collects the options. */
  public static final class Builder {
    private final Specification specification;
    private boolean searchFactors = true;
    private boolean searchLags = true;
    private FactorCriterion factorCriterion = FactorCriterion.IC2;
    private LagCriterion lagCriterion = LagCriterion.BIC;
    private @Nullable Integer maxFactors;
    private @Nullable Integer maxLags;

    private Builder(Specification specification) {
      this.specification = specification;
    }

    /**
     * Whether to choose the number of latent factors, as by default, or keep the specification's.
     */
    public Builder chooseFactors(boolean search) {
      searchFactors = search;
      return this;
    }

    /** Whether to choose the number of lags, as by default, or keep the specification's. */
    public Builder chooseLags(boolean search) {
      searchLags = search;
      return this;
    }

    /** What chooses the number of latent factors; {@link FactorCriterion#IC2} by default. */
    public Builder factorCriterion(FactorCriterion criterion) {
      factorCriterion = criterion;
      return this;
    }

    /** What chooses the number of lags; {@link LagCriterion#BIC} by default. */
    public Builder lagCriterion(LagCriterion criterion) {
      lagCriterion = criterion;
      return this;
    }

    /**
     * The most latent factors to try: by default 15, or a third of the series or of the periods if
     * that is less.
     */
    public Builder maxFactors(int count) {
      maxFactors = Limits.atLeast(1, count, "the most factors to try");
      return this;
    }

    /**
     * The most lags to try: by default 12, or as many as leave two periods for each coefficient of
     * an equation.
     */
    public Builder maxLags(int count) {
      maxLags = Limits.atLeast(1, count, "the most lags to try");
      return this;
    }

    /**
     * The search.
     *
     * @throws InputException if the specification fixes a number that is to be chosen
     */
    public OrderSearch build() {
      if (searchFactors && !specification.anchors().isEmpty()) {
        throw new InputException("anchors fix the number of factors, so it cannot be chosen");
      }
      if (!specification.blocks().isEmpty()) {
        throw new InputException("each block has its own factors and lags, so none can be chosen");
      }
      return new OrderSearch(this);
    }
  }
}
