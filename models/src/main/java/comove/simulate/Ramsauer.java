package comove.simulate;

import comove.model.Idiosyncratic;
import comove.model.Specification;
import comove.panel.InputException;
import comove.simulate.internal.FactorProcess;
import comove.simulate.internal.RamsauerDesign;

/**
 * The Monte Carlo design of Ramsauer, Min and Lingauer (2019), section 3: a FAVAR with a random
 * stationary VAR, uniform loadings, and errors with a random full covariance. Series and factors
 * are standardised.
 */
public final class Ramsauer {
  /** Drawing the errors' covariance takes the cube of this. */
  private static final int MOST_SERIES = 5000;

  /** The most factors times lags. */
  private static final int MOST_STATES = 200;

  /** What the second half of the series are when values are missing. The first half are stocks. */
  public enum DataType {
    /** The month's own value, with holes at random. */
    STOCK,
    /** The mean over the months since the last observation. */
    FLOW,
    /** The change in that mean, of a series whose monthly changes follow the model. */
    CHANGE_IN_FLOW
  }

  private Ramsauer() {}

  /** A builder with the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects the options. */
  public static final class Builder {
    private int series = 80;
    private int periods = 600;
    private int factors = 3;
    private int observedFactors = 1;
    private int lags = 1;
    private double missing;
    private DataType dataType = DataType.STOCK;

    private Builder() {}

    /** The number of series, without the observed factors; 80 by default. */
    public Builder series(int count) {
      series = count;
      return this;
    }

    /** The number of months; 600 by default. */
    public Builder periods(int count) {
      periods = count;
      return this;
    }

    /** The number of latent factors; 3 by default. */
    public Builder factors(int count) {
      factors = count;
      return this;
    }

    /** The number of observed factors; 1 by default. */
    public Builder observedFactors(int count) {
      observedFactors = count;
      return this;
    }

    /** The VAR's lags; 1 by default. */
    public Builder lags(int count) {
      lags = count;
      return this;
    }

    /** The share of each series' months without a value, up to 0.9; 0 by default. */
    public Builder missing(double share) {
      missing = share;
      return this;
    }

    /** What the second half of the series are; stocks by default. */
    public Builder dataType(DataType type) {
      dataType = type;
      return this;
    }

    /** Replication 0 of the seed. */
    public Simulation simulate(long seed) {
      return simulate(seed, 0);
    }

    /**
     * One of the seed's independent replications, each with its own parameters. Options that only
     * hide values leave the complete data as they are.
     *
     * @throws comove.panel.InputException if an option is out of range
     */
    public Simulation simulate(long seed, int replication) {
      if (observedFactors < 0) {
        throw new InputException(
            "the number of observed factors must be at least 0, not " + observedFactors);
      }
      RamsauerDesign design =
          new RamsauerDesign(series, periods, factors, observedFactors, lags, missing, dataType);
      long states = ((long) factors + observedFactors) * lags;
      if (series > MOST_SERIES || states > MOST_STATES) {
        throw new InputException(
            "this design takes at most %d series, and factors times lags up to %d"
                .formatted(MOST_SERIES, MOST_STATES));
      }
      FactorProcess.checkSize(series, periods, states);
      RamsauerDesign.Sample sample = design.simulate(seed, replication);
      Specification form =
          Specification.builder()
              .factors(factors)
              .observed(sample.observed().toArray(String[]::new))
              .lags(lags)
              .idiosyncratic(Idiosyncratic.FULL)
              .build();
      return new Simulation(
          "Ramsauer, Min and Lingauer (2019)",
          seed,
          replication,
          sample.panel(),
          sample.factors(),
          form,
          sample.aggregated());
    }
  }
}
