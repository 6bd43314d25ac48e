package comove.simulate;

import comove.model.Specification;
import comove.model.internal.algebra.Matrices;
import comove.panel.Panel;
import java.util.ArrayList;
import java.util.List;

/**
 * A simulated panel with the factors that made it. Immutable.
 *
 * <pre>{@code
 * Simulation simulation = BanburaModugno.builder().series(50).missing(0.25).simulate(1);
 * FactorModel model = Em.of(simulation.specification()).fit(simulation.panel());
 * }</pre>
 *
 * @see BanburaModugno
 * @see MarcellinoSivec
 * @see Ramsauer
 */
public final class Simulation {
  private final String description;
  private final Panel panel;
  private final double[][] factors;
  private final Specification specification;
  private final List<String> aggregated;

  Simulation(
      String authors,
      long seed,
      int replication,
      Panel panel,
      double[][] factors,
      Specification specification,
      List<String> aggregated) {
    description =
        "simulated, not real data: the design of %s, seed %s, replication %s"
            .formatted(authors, seed, replication);
    this.panel = panel.plusNotes(List.of(description));
    this.factors = factors;
    this.specification = specification;
    this.aggregated = aggregated;
  }

  /** A line that says that the data are simulated, and from what. The panel has it as a note. */
  public String description() {
    return description;
  }

  /** The data: monthly from 1960-01, with the series X1, X2, … and then the observed factors. */
  public Panel panel() {
    return panel;
  }

  /** The latent factors F1, F2, … and then the observed ones Y1, Y2, …. */
  public List<String> factorNames() {
    List<String> names = new ArrayList<>();
    for (int j = 1; j <= specification.factors(); j++) {
      names.add("F" + j);
    }
    names.addAll(specification.observed());
    return List.copyOf(names);
  }

  /** A copy of the true factors, by period of the panel and factor. */
  public double[][] factors() {
    return Matrices.copy(factors);
  }

  /**
   * The model that the paper fits: the true numbers of factors and lags, and its kind of errors.
   */
  public Specification specification() {
    return specification;
  }

  /**
   * The series whose values cover all months since their last one; see {@link Ramsauer.DataType}.
   */
  public List<String> aggregated() {
    return aggregated;
  }

  @Override
  public String toString() {
    return description;
  }
}
