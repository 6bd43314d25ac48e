package comove.alternating.internal;

import comove.model.internal.algebra.WindowSums;
import java.util.Arrays;
import java.util.List;

/**
 * Equation 17, for one series: {@code x = c + Q'(QQ')⁻¹(y − Qc)}, the path nearest to its common
 * component c that gives its observations y. QQ' is banded, and is factored once.
 */
public final class Completion {
  private final List<Observation> rows;
  private final WindowSums sums;

  public Completion(List<Observation> rows) {
    this.rows = rows;
    sums =
        new WindowSums(
            rows.stream().mapToInt(Observation::period).toArray(),
            rows.stream().map(Observation::weights).toArray(double[][]::new));
  }

  /** The number of observations. */
  int count() {
    return rows.size();
  }

  /** The number of periods by which the first window reaches before the sample. */
  public int lead() {
    return rows.isEmpty() ? 0 : Math.max(0, -rows.get(0).first());
  }

  /** Overwrites c, which starts {@code lead} periods before the sample, with x. */
  public void complete(double[] path, int lead) {
    double[] residuals = sums.of(path, lead, 1);
    Arrays.setAll(residuals, j -> rows.get(j).value() - residuals[j]);
    sums.spread(sums.solveBack(sums.whiten(residuals)), path, lead, 1);
  }
}
