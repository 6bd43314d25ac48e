package comove.statespace.internal;

import comove.backend.internal.Kernels;
import comove.statespace.internal.band.LaneBand;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * EM's passes over several panels with one missing pattern, one in each SIMD lane. A lane's results
 * depend on its own panel and parameters alone. Not thread-safe.
 *
 * <p>The passes over a panel's cells fill the registers by themselves, so they take one lane at a
 * time, as in {@link FactorSmoother}. The band and its tables do not, and take all lanes at once.
 */
public final class LaneSmoother {
  public static final int LANES = Kernels.WIDTH;

  /** A difference may be this much smaller than its terms, and still has thirteen digits. */
  private static final double MOST_CANCELLED = 500;

  private final LanePlan plan;
  private final Kernels kernels;
  private final LaneBand band;
  private final @Nullable Density[] densities = new Density[LANES];
  private final @Nullable FactorParameters[] candidates = new FactorParameters[LANES];

  // A row for each lane.
  private final double[][] ownCoefficients;
  private final double[][] ownLinear;
  private final double[][] ownConstants;

  // Entry e of lane l is at e LANES + l.
  private final double[] coefficients;
  private final double[] constants;
  private final double[] kin;
  private final double[] kinMoments;
  private final double[] table;
  private final double[] quadratic = new double[LANES];
  private final double[] linear;
  private final double[] mean;
  private final double[] statistics;

  public LaneSmoother(LanePlan plan) {
    this.plan = plan;
    kernels = Kernels.of(plan.backend);
    band = new LaneBand(plan.band, kernels);
    ownLinear = new double[LANES][plan.variables];
    ownConstants = new double[LANES][plan.variables];
    ownCoefficients = new double[LANES][plan.statistics.count()];
    coefficients = new double[plan.statistics.count() * LANES];
    statistics = new double[coefficients.length];
    kin = new double[plan.kinCount() * LANES];
    table = plan.rows.newTable();
    kinMoments = new double[kin.length];
    constants = new double[plan.variables * LANES];
    linear = new double[constants.length];
    mean = new double[constants.length];
  }

  /** Gives a lane a panel with the plan's measurements and missing pattern. */
  public void load(int lane, FactorPanel panel) {
    Density density = densities[lane];
    if (density == null) {
      densities[lane] = new Density(plan.backend, plan.layout(panel));
    } else {
      density.load(panel);
    }
  }

  /** Sets the parameters of a lane's next pass: a stationary VAR, and constant variances. */
  public void set(int lane, FactorParameters parameters) {
    if (!parameters.dynamics().isStationary()
        || parameters.signal() != null
        || !parameters.volatility().equals(Volatility.CONSTANT)) {
      throw new IllegalArgumentException("lanes need a stationary VAR and constant variances");
    }
    Density density = Objects.requireNonNull(densities[lane]);
    density.beginPass(parameters);
    candidates[lane] = parameters;
    Arrays.fill(ownLinear[lane], 0);
    for (GroupTerms group : density.layout.groups) {
      group.collapse(parameters, ownLinear[lane]);
    }
    plan.statistics.setCoefficients(density, parameters, ownCoefficients[lane]);
    ownConstants[lane] = density.constants();
  }

  /** One pass in all lanes. Those that are not in use cost as much, and harm no other. */
  public void smooth() {
    double[] entries = band.entries();
    // K = M'VM,  h = M'(b − Vc)
    interleave(ownCoefficients, coefficients);
    Arrays.fill(kin, 0);
    plan.kinship.apply(kernels, coefficients, kin);
    interleave(ownLinear, linear);
    interleave(ownConstants, constants);
    plan.shifts.apply(kernels, kin, constants, linear);
    plan.rows.setPrecision(kernels, kin, table, entries);
    band.clearVector();
    plan.expansion.applyTransposed(kernels, linear, entries);

    band.solve();

    // v = c + M x,  E[v v'] = v v' + M K⁻¹ M'
    System.arraycopy(constants, 0, mean, 0, mean.length);
    plan.expansion.apply(kernels, entries, mean);
    Arrays.fill(kinMoments, 0);
    plan.products.apply(kernels, mean, mean, kinMoments);
    Arrays.fill(quadratic, 0);
    plan.quadratic.apply(kernels, kin, kinMoments, quadratic);
    plan.rows.addCovariances(kernels, entries, table, kinMoments);
    Arrays.fill(statistics, 0);
    plan.kinship.applyTransposed(kernels, kinMoments, statistics);
  }

  /** A lane's result of the last pass, unless its precision was not positive definite. */
  public Optional<Expectations> posterior(int lane) {
    return Double.isNaN(band.logDeterminant(lane))
        ? Optional.empty()
        : Optional.of(
            new Posterior(
                lane,
                Objects.requireNonNull(densities[lane]),
                Objects.requireNonNull(candidates[lane])));
  }

  private static void interleave(double[][] rows, double[] lanes) {
    for (int lane = 0; lane < LANES; lane++) {
      double[] row = rows[lane];
      for (int e = 0; e < row.length; e++) {
        lanes[e * LANES + lane] = row[e];
      }
    }
  }

  private static double[] take(double[] lanes, int lane) {
    double[] values = new double[lanes.length / LANES];
    for (int e = 0; e < values.length; e++) {
      values[e] = lanes[e * LANES + lane];
    }
    return values;
  }

  private final class Posterior extends Expectations {
    private final int lane;
    private final double[] own;

    Posterior(int lane, Density density, FactorParameters parameters) {
      super(
          density,
          parameters,
          new FactorPath(density.layout, parameters.means(), take(LaneSmoother.this.mean, lane)),
          band.logDeterminant(lane));
      this.lane = lane;
      own = take(statistics, lane);
    }

    /**
     * The squares as {@code v'Vv − 2 b'v + x'Px}, which needs no pass over the panel, unless that
     * cancels too much.
     */
    @Override
    double deviance() {
      double positive = quadratic[lane];
      double logarithms = density.prior.logDeterminant(parameters.dynamics());
      for (int group = 0; group < density.layout.groups.size(); group++) {
        logarithms += density.layout.groups.get(group).logDeterminant(parameters);
        positive += density.moments(group).dataSquares(parameters);
      }
      double[] b = ownLinear[lane];
      double squares = positive - 2 * kernels.dot(b.length, b, 0, mean().variables, 0);
      return positive < MOST_CANCELLED * squares ? squares + logarithms : super.deviance();
    }

    @Override
    public VarMoments varMoments() {
      return plan.statistics.varMoments(own);
    }

    @Override
    void gatherLinkMoments(int group) {
      plan.statistics.setLinkMoments(own, group, density.layout.groups.get(group));
    }

    @Override
    void addLatentMoments(LatentSeries series, SeriesMoments moments) {
      plan.statistics.addLatentMoments(own, moments);
    }
  }
}
