package comove.model.internal.algebra;

/**
 * Weighted sums of a path over windows, {@code y = A x}. With {@code A A' = L L'}, which is banded,
 * {@code L⁻¹ A} has orthonormal rows. A window overlaps one neighbour under Mariano and Murasawa's
 * weights, and a year of them under year-on-year ones.
 *
 * <p>Period t of a path is at {@code offset + t × stride} of its array.
 */
public final class WindowSums {
  private final int[] ends;
  private final double[][] weights;

  /** Row j of L, from the diagonal leftwards. */
  private final double[][] band;

  /**
   * Factors. The arrays are kept.
   *
   * @param ends the last period of each window, ascending; later windows also start no earlier
   * @param weights those of each window, from its last period back
   */
  public WindowSums(int[] ends, double[][] weights) {
    this.ends = ends;
    this.weights = weights;
    band = new double[ends.length][];
    for (int j = 0; j < band.length; j++) {
      factorRow(j);
    }
  }

  private void factorRow(int j) {
    int width = 1;
    while (width <= j && ends[j - width] >= opening(j)) {
      width++;
    }
    band[j] = new double[width];
    for (int back = width - 1; back >= 0; back--) {
      double[] other = band[j - back];
      int shift = ends[j] - ends[j - back];
      double sum = 0;
      for (int lag = shift; lag < weights[j].length; lag++) {
        sum += weights[j][lag] * weights[j - back][lag - shift];
      }
      for (int further = back + 1; further < width; further++) {
        sum -= band[j][further] * other[further - back];
      }
      band[j][back] = back == 0 ? Math.sqrt(sum) : sum / other[0];
    }
  }

  /** The first period of a window. */
  public int opening(int j) {
    return ends[j] + 1 - weights[j].length;
  }

  /** {@code A x}, in a new array. */
  public double[] of(double[] path, int offset, int stride) {
    double[] sums = new double[ends.length];
    for (int j = 0; j < ends.length; j++) {
      for (int lag = 0; lag < weights[j].length; lag++) {
        sums[j] += weights[j][lag] * path[offset + (ends[j] - lag) * stride];
      }
    }
    return sums;
  }

  /** Overwrites one value for each window with {@code L⁻¹} times them, and returns them. */
  public double[] whiten(double[] y) {
    for (int j = 0; j < band.length; j++) {
      for (int back = 1; back < band[j].length; back++) {
        y[j] -= band[j][back] * y[j - back];
      }
      y[j] /= band[j][0];
    }
    return y;
  }

  /** Overwrites one value for each window with {@code L'⁻¹} times them, and returns them. */
  public double[] solveBack(double[] y) {
    for (int j = band.length - 1; j >= 0; j--) {
      y[j] /= band[j][0];
      for (int back = 1; back < band[j].length; back++) {
        y[j - back] -= band[j][back] * y[j];
      }
    }
    return y;
  }

  /** Adds {@code A' y} to a path. */
  public void spread(double[] y, double[] path, int offset, int stride) {
    for (int j = ends.length - 1; j >= 0; j--) {
      for (int lag = 0; lag < weights[j].length; lag++) {
        path[offset + (ends[j] - lag) * stride] += weights[j][lag] * y[j];
      }
    }
  }
}
