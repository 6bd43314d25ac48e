package comove.statespace.internal.band;

import static comove.statespace.internal.band.Band.AREA;
import static comove.statespace.internal.band.Band.TILE;

import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.List;
import java.util.stream.IntStream;

/** The tiled band Cholesky and Takahashi's selected inverse, on the host's kernels. */
public final class HostBandSolver implements BandSolver {
  private static final double[] ZERO = new double[AREA];
  private static final double[] IDENTITY =
      IntStream.range(0, AREA).mapToDouble(at -> at / TILE == at % TILE ? 1 : 0).toArray();

  private final Kernels kernels;
  private final Workers workers;

  public HostBandSolver(Kernels kernels, Workers workers) {
    this.kernels = kernels;
    this.workers = workers;
  }

  @Override
  public void solve(List<BandSystem> systems, boolean invert) {
    workers.forEach(systems.size(), index -> solve(systems.get(index), invert));
  }

  private void solve(BandSystem system, boolean invert) {
    Band band = system.band();
    double[] scratch = new double[AREA];
    double logDeterminant = 0;
    for (int row = 0; row < band.tiles() && !Double.isNaN(logDeterminant); row++) {
      logDeterminant += factorRow(band, system.matrix(), row, scratch);
    }
    system.setLogDeterminant(logDeterminant);
    if (Double.isNaN(logDeterminant)) {
      return;
    }
    new BandFactor(system, kernels).solve(system.vector());
    if (invert) {
      int tallest = 0;
      for (int column = 0; column < band.tiles(); column++) {
        tallest = Math.max(tallest, band.below(column).length);
      }
      double[] gains = new double[tallest * AREA];
      double[] upright = new double[gains.length];
      for (int column = band.tiles() - 1; column >= 0; column--) {
        invertColumn(band, system.matrix(), system.inverse(), column, gains, upright);
      }
    }
  }

  /** Factors one tile row and returns its share of the log-determinant. */
  private double factorRow(Band band, double[] l, int row, double[] scratch) {
    for (int column = band.first(row); column <= row; column++) {
      // L(I,J)' = L(J,J)⁻¹ (K(I,J)' − Σ L(J,M) L(I,M)'), over the columns M < J of both rows
      int from = Math.max(band.first(row), band.first(column));
      int at = band.tile(row, column);
      System.arraycopy(l, at, scratch, 0, AREA);
      clear(l, at);
      if (from < column) {
        transposedProduct(
            column - from, -1, l, band.tile(column, from), l, band.tile(row, from), scratch, 0);
      }
      if (column < row) {
        kernels.squareProduct(1, l, band.tile(column, column), scratch, 0, l, at);
      }
    }
    return invertCholesky(scratch, l, band.tile(row, row));
  }

  /**
   * Writes the inverse of the Cholesky factor of the tile {@code a}, which is overwritten, into the
   * zeroed tile at {@code at}. Returns the tile's log-determinant, or NaN.
   */
  private static double invertCholesky(double[] a, double[] out, int at) {
    // Gaussian elimination on [a | I] leaves [D L' | L⁻¹] for the unit triangle of a = L D L'.
    double determinant = 1;
    for (int j = 0; j < TILE; j++) {
      double pivot = a[j * TILE + j];
      if (!(pivot > 0)) {
        return Double.NaN;
      }
      determinant *= pivot;
      double reciprocal = 1 / pivot;
      int source = at + j * TILE;
      out[source + j] = 1;
      for (int i = j + 1; i < TILE; i++) {
        double multiple = a[j * TILE + i] * reciprocal;
        for (int c = i; c < TILE; c++) {
          a[i * TILE + c] -= multiple * a[j * TILE + c];
        }
        for (int c = 0; c <= j; c++) {
          out[at + i * TILE + c] -= multiple * out[source + c];
        }
      }
      double scale = Math.sqrt(reciprocal);
      for (int c = 0; c <= j; c++) {
        out[source + c] *= scale;
      }
    }
    double logarithm = Math.log(determinant);
    return Double.isFinite(logarithm) ? logarithm : Double.NaN;
  }

  /**
   * Fills tile column J of S = K⁻¹ from the columns to its right.
   *
   * @param gains workspace for G(M), for each M under J
   * @param upright workspace for each S(I,J), row-major
   */
  private void invertColumn(
      Band band, double[] l, double[] s, int column, double[] gains, double[] upright) {
    int[] rows = band.below(column);
    int diagonal = band.tile(column, column);
    // G(M) = L(M,J) L(J,J)⁻¹
    for (int m = 0; m < rows.length; m++) {
      clear(gains, m * AREA);
      transposedProduct(1, 1, l, band.tile(rows[m], column), l, diagonal, gains, m * AREA);
    }
    for (int i = 0; i < rows.length; i++) {
      // S(I,J) = −Σ S(I,M) G(M), taking adjacent tiles of row I in one product
      int at = i * AREA;
      clear(upright, at);
      int m = 0;
      while (m <= i) {
        int run = 1;
        while (m + run <= i && rows[m + run] == rows[m] + run) {
          run++;
        }
        transposedProduct(run, -1, s, band.tile(rows[i], rows[m]), gains, m * AREA, upright, at);
        m += run;
      }
      for (; m < rows.length; m++) {
        kernels.squareProduct(-1, s, band.tile(rows[m], rows[i]), gains, m * AREA, upright, at);
      }
      // A product transposes faster than a loop does.
      clear(s, band.tile(rows[i], column));
      transposedProduct(1, 1, upright, at, IDENTITY, 0, s, band.tile(rows[i], column));
    }
    // S(J,J) = L(J,J)⁻ᵀ L(J,J)⁻¹ − Σ S(I,J)' G(I)
    clear(s, diagonal);
    transposedProduct(1, 1, l, diagonal, l, diagonal, s, diagonal);
    transposedProduct(rows.length, -1, upright, 0, gains, 0, s, diagonal);
    symmetrise(s, diagonal);
  }

  /** On so few values, a copy is faster than a fill. */
  private static void clear(double[] tiles, int at) {
    System.arraycopy(ZERO, 0, tiles, at, AREA);
  }

  /** Rounding leaves a diagonal tile slightly asymmetric, and the recursion would feed on that. */
  private static void symmetrise(double[] s, int at) {
    for (int i = 1; i < TILE; i++) {
      for (int j = 0; j < i; j++) {
        s[at + i * TILE + j] = s[at + j * TILE + i];
      }
    }
  }

  /** {@code C += alpha Σ A' B} over {@code count} adjacent tiles as they are stored. */
  private void transposedProduct(
      int count, double alpha, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt) {
    kernels.tileProduct(count * TILE, alpha, a, aAt, b, bAt, c, cAt);
  }
}
