package comove.statespace.internal.band;

import static comove.statespace.internal.band.Band.TILE;

import comove.backend.internal.Kernels;
import java.util.Arrays;

/** What can be read off a solved {@link BandSystem}. Vectors are padded to whole tiles. */
public final class BandFactor {
  private final BandSystem system;
  private final Band band;
  private final double[] l;
  private final Kernels kernels;
  private final double[] scratch = new double[TILE];

  public BandFactor(BandSystem system, Kernels kernels) {
    this.system = system;
    this.band = system.band();
    this.l = system.matrix();
    this.kernels = kernels;
  }

  /** Overwrites x with {@code K⁻¹ x}. */
  public void solve(double[] x) {
    for (int row = 0; row < band.tiles(); row++) {
      forward(x, row, 0);
    }
    solveTransposed(x);
  }

  /** Overwrites x with {@code L⁻ᵀ x}, which gives standard normals the covariance K⁻¹. */
  public void solveTransposed(double[] x) {
    for (int row = band.tiles() - 1; row >= 0; row--) {
      backward(x, row);
    }
  }

  /**
   * {@code c' K⁻¹ c} for a vector that is zero outside {@code from} to {@code to}, inclusive, at a
   * cost that depends only on that stretch. Needs the selected inverse, and leaves c all zero.
   */
  public double inverseQuadratic(double[] c, int from, int to) {
    int start = from / TILE;
    int end = to / TILE;
    // Eliminate the tiles before the last one; what remains of c then lies inside the band.
    double sum = 0;
    for (int row = start; row < end; row++) {
      forward(c, row, start);
      sum += kernels.dot(TILE, c, row * TILE, c, row * TILE);
    }
    int[] below = band.below(end);
    int[] rows = new int[below.length + 1];
    rows[0] = end;
    System.arraycopy(below, 0, rows, 1, below.length);
    double[] inverse = system.inverse();
    for (int i = 0; i < rows.length; i++) {
      gather(c, rows[i], start, end);
      System.arraycopy(scratch, 0, c, rows[i] * TILE, TILE);
      for (int j = 0; j <= i; j++) {
        Arrays.fill(scratch, 0);
        kernels.multiplyAdd(
            1,
            TILE,
            TILE,
            1,
            c,
            rows[j] * TILE,
            0,
            1,
            inverse,
            band.tile(rows[i], rows[j]),
            TILE,
            scratch,
            0,
            0);
        sum += (i == j ? 1 : 2) * kernels.dot(TILE, scratch, 0, c, rows[i] * TILE);
      }
    }
    Arrays.fill(c, start * TILE, end * TILE, 0);
    for (int row : rows) {
      Arrays.fill(c, row * TILE, (row + 1) * TILE, 0);
    }
    return sum;
  }

  /**
   * Sets the scratch to {@code x(I) − Σ L(I,J) x(J)} over J from {@code start} below {@code end}.
   */
  private void gather(double[] x, int row, int start, int end) {
    System.arraycopy(x, row * TILE, scratch, 0, TILE);
    int from = Math.max(start, band.first(row));
    if (from < end) {
      kernels.multiplyAdd(
          1,
          TILE,
          (end - from) * TILE,
          -1,
          x,
          from * TILE,
          0,
          1,
          l,
          band.tile(row, from),
          TILE,
          scratch,
          0,
          0);
    }
  }

  private void forward(double[] x, int row, int start) {
    gather(x, row, start, row);
    int diagonal = band.tile(row, row);
    for (int i = 0; i < TILE; i++) {
      x[row * TILE + i] = dotWithScratch(diagonal + i * TILE);
    }
  }

  private void backward(double[] x, int row) {
    Arrays.fill(scratch, 0);
    kernels.multiplyAdd(
        1, TILE, TILE, 1, x, row * TILE, 0, 1, l, band.tile(row, row), TILE, scratch, 0, 0);
    System.arraycopy(scratch, 0, x, row * TILE, TILE);
    int origin = band.tile(row, 0);
    for (int j = band.first(row) * TILE; j < row * TILE; j++) {
      x[j] -= dotWithScratch(origin + j * TILE);
    }
  }

  private double dotWithScratch(int at) {
    double[] v = scratch;
    return ((l[at] * v[0] + l[at + 1] * v[1]) + (l[at + 2] * v[2] + l[at + 3] * v[3]))
        + ((l[at + 4] * v[4] + l[at + 5] * v[5]) + (l[at + 6] * v[6] + l[at + 7] * v[7]));
  }
}
