package comove.statespace.internal.band;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The reusable arrays of one system {@code K x = h}, which a {@link BandSolver} overwrites. */
public final class BandSystem {
  private final Band band;
  private final double[] matrix;
  private final double[] vector;
  private double @Nullable [] inverse;
  private double logDeterminant = Double.NaN;

  public BandSystem(Band band) {
    this.band = band;
    this.matrix = new double[band.length()];
    this.vector = new double[band.tiles() * Band.TILE];
    clear();
  }

  /** Sets K and h to zero, but for the ones on the diagonal of the padding. */
  public void clear() {
    Arrays.fill(matrix, 0);
    Arrays.fill(vector, 0);
    for (int i = band.size(); i < vector.length; i++) {
      matrix[band.address(i, i)] = 1;
    }
  }

  public Band band() {
    return band;
  }

  /**
   * Before solving, the lower triangle of K. Afterwards the factor L of {@code K = L L'}: tiles
   * under the diagonal in the band's layout, and in place of each diagonal tile of L its inverse,
   * row-major, with zeros above the diagonal.
   */
  public double[] matrix() {
    return matrix;
  }

  /** Before solving h, afterwards x; padded to whole tiles. */
  public double[] vector() {
    return vector;
  }

  /** The entries of K⁻¹ inside the band, diagonal tiles in full, once they have been asked for. */
  public double[] inverse() {
    if (inverse == null) {
      inverse = new double[matrix.length];
    }
    return inverse;
  }

  /** The logarithm of the determinant of K, or NaN if K was not positive definite. */
  public double logDeterminant() {
    return logDeterminant;
  }

  public void setLogDeterminant(double value) {
    logDeterminant = value;
  }
}
