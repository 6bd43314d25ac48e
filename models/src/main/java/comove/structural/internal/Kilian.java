package comove.structural.internal;

import comove.backend.internal.PlainKernels;
import comove.backend.internal.bootstrap.Stability;
import java.util.Arrays;

/** Kilian (1998), step 1b: the share of a VAR's estimated bias that may be subtracted. */
final class Kilian {
  private Kilian() {}

  /**
   * The largest of 100%, 99%, … 0% that leaves a stable estimate stable; 0 for an explosive one.
   * Both arrays are k rows that start with {@code [A₁ … Aₚ]}.
   */
  static double share(int k, int lags, double[] coefficients, double[] bias) {
    Stability stability = new Stability(k, lags, new PlainKernels());
    return stability.isStable(coefficients)
        ? stability.subtractBias(coefficients, bias, new double[coefficients.length])
        : 0;
  }

  static double[] less(double[] coefficients, double share, double[] bias) {
    double[] corrected = new double[coefficients.length];
    Arrays.setAll(corrected, at -> coefficients[at] - share * bias[at]);
    return corrected;
  }
}
