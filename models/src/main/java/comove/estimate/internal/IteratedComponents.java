package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.backend.internal.components.LeadingComponents;
import comove.model.internal.algebra.LeastSquares;
import comove.panel.InputException;
import java.util.Arrays;

/**
 * Boivin and Giannoni's (2008) latent factors: regress the panel on its principal components and
 * the observed factors, take out the observed factors' part, and take components again.
 *
 * <p>Together with the observed factors, the limit spans the least-squares fit. How much of them it
 * holds itself depends on the path of the iteration, which is therefore followed step by step.
 *
 * @param factors one row for each latent factor
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier of results; never compared
public record IteratedComponents(double[][] factors, int iterations, boolean converged) {
  /**
   * Iterates until the sum of squared errors falls by less than the tolerance's share of the
   * panel's.
   *
   * @param rows a balanced, centred panel without the observed factors, by series; not modified
   * @param observed one row for each observed factor
   */
  public static IteratedComponents of(
      Backend backend, double[][] rows, double[][] observed, int count, Stopping stopping) {
    Kernels kernels = Kernels.of(backend);
    int periods = rows[0].length;
    LeadingComponents components = FilledPanel.principal(backend, rows, count, null);
    double total = components.totalSumOfSquares();
    double[][] purged = new double[rows.length][periods];
    double before = Double.POSITIVE_INFINITY;
    for (int iteration = 1; ; iteration++) {
      Workers.checkInterrupt();
      LeastSquares basis = new LeastSquares(kernels);
      if (!Arrays.stream(observed).allMatch(basis::add)
          || !Arrays.stream(components.scores()).allMatch(basis::add)) {
        throw new InputException(
            "the principal components are collinear with the observed factors; use fewer factors");
      }
      for (int i = 0; i < rows.length; i++) {
        double[] coefficients = basis.regress(rows[i].clone());
        System.arraycopy(rows[i], 0, purged[i], 0, periods);
        for (int a = 0; a < observed.length; a++) {
          kernels.axpy(periods, -coefficients[a], observed[a], 0, purged[i], 0);
        }
      }
      components = FilledPanel.principal(backend, purged, count, components);
      double squares =
          components.totalSumOfSquares() - Arrays.stream(components.eigenvalues()).sum();
      boolean converged = Math.abs(before - squares) < stopping.tolerance() * total;
      if (converged || iteration == stopping.maxIterations()) {
        return new IteratedComponents(components.scores(), iteration, converged);
      }
      before = squares;
    }
  }
}
