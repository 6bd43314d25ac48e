package comove.statespace.internal.band;

import static comove.backend.internal.Kernels.LANE_TILE;
import static comove.backend.internal.Kernels.WIDTH;

import comove.backend.internal.Kernels;
import java.util.Arrays;

/**
 * One system {@code K x = h} in each of {@link Kernels#WIDTH} lanes, all with one band. The steps
 * are those of {@link HostBandSolver}, but the lanes fill the registers, so tiles can be small and
 * waste little outside the band. Lanes never affect each other.
 *
 * <p>All lies in one array of {@linkplain Kernels#laneTiles tiles}: the band, then h' as the first
 * row of one more row of tiles, then workspace.
 */
public final class LaneBand {
  private static final int AREA = LANE_TILE * LANE_TILE;

  /** A product of pivots is moved into the sum of logarithms once it is this far from 1. */
  private static final double RANGE = 1e100;

  private final Band band;
  private final Kernels kernels;
  private final double[] tiles;
  private final int[] origins;
  private final int zero;

  /** The first of the tiles G(M), one for each M under a column. */
  private final int gains;

  // The factors of each product in a sum.
  private final int[] left;
  private final int[] right;

  private final double[] pivots = new double[WIDTH];
  private final double[] logarithms = new double[WIDTH];

  /** Takes a band with tiles of {@link Kernels#LANE_TILE}. */
  public LaneBand(Band band, Kernels kernels) {
    this.band = band;
    this.kernels = kernels;
    int tallest = 0;
    for (int column = 0; column < band.tiles(); column++) {
      tallest = Math.max(tallest, band.below(column).length);
    }
    origins = new int[band.tiles()];
    Arrays.setAll(origins, row -> band.tile(row, 0));
    zero = vector(band.tiles());
    gains = zero + AREA;
    tiles = new double[Math.multiplyExact(gains + tallest * AREA, WIDTH)];
    left = new int[band.tiles() + 1];
    right = new int[left.length];
  }

  /** Where an entry of h, or of x, lies. Those of K lie at {@link Band#address}. */
  public static int unknown(Band band, int i) {
    return band.length() + i * LANE_TILE;
  }

  /** Entry e of lane l is at {@code e WIDTH + l}. */
  public double[] entries() {
    return tiles;
  }

  /** Sets h to zero. */
  public void clearVector() {
    Arrays.fill(tiles, vector(0) * WIDTH, zero * WIDTH, 0);
  }

  /** The logarithm of the determinant of a lane's K, or NaN if K was not positive definite. */
  public double logDeterminant(int lane) {
    double sum = logarithms[lane] + Math.log(pivots[lane]);
    return Double.isFinite(sum) ? sum : Double.NaN;
  }

  /** Overwrites K with the entries of K⁻¹ inside the band, and h with x. K's padding is zero. */
  public void solve() {
    for (int i = band.size(); i < band.tiles() * LANE_TILE; i++) {
      Arrays.fill(tiles, band.address(i, i) * WIDTH, (band.address(i, i) + 1) * WIDTH, 1);
    }
    Arrays.fill(pivots, 1);
    Arrays.fill(logarithms, 0);
    for (int row = 0; row < band.tiles(); row++) {
      factorRow(row);
    }
    for (int column = band.tiles() - 1; column >= 0; column--) {
      invertColumn(column);
    }
  }

  /** {@link Band#tile}, with one look-up. */
  private int tile(int row, int column) {
    return origins[row] + column * AREA;
  }

  private int vector(int column) {
    return unknown(band, column * LANE_TILE);
  }

  /** Factors a row of tiles, with the inverse in place of the diagonal one, and solves L y = h. */
  private void factorRow(int row) {
    int origin = tile(row, 0);
    for (int column = band.first(row); column < row; column++) {
      // L(I,J) = (K(I,J) − Σ L(I,M) L(J,M)') L(J,J)⁻ᵀ
      eliminate(origin, band.first(row), column);
      multiply(origin + column * AREA, tile(column, column), origin + column * AREA);
    }
    eliminate(origin, band.first(row), row);
    invertCholesky(tile(row, row) * WIDTH);
    eliminate(vector(0), 0, row);
    multiply(vector(row), tile(row, row), vector(row));
  }

  /** Takes {@code Σ L(I,M) L(J,M)'}, over M below J, from tile J of a row that starts at first. */
  private void eliminate(int origin, int first, int column) {
    int count = 0;
    int other = tile(column, 0);
    for (int m = Math.max(first, band.first(column)); m < column; m++, count++) {
      left[count] = origin + m * AREA;
      right[count] = other + m * AREA;
    }
    if (count > 0) {
      subtract(count, origin + column * AREA, origin + column * AREA);
    }
  }

  /** Overwrites each lane's 3 × 3 tile with the inverse of its lower Cholesky factor. */
  private void invertCholesky(int tile) {
    double[] a = tiles;
    for (int lane = 0, at = tile; lane < WIDTH; lane++, at++) {
      // A = U D U' for a unit lower triangle U. A pivot that is not positive makes a root NaN.
      double d0 = a[at];
      double r0 = 1 / d0;
      double u10 = a[at + WIDTH] * r0;
      double u20 = a[at + 2 * WIDTH] * r0;
      double d1 = a[at + 4 * WIDTH] - u10 * a[at + WIDTH];
      double r1 = 1 / d1;
      double rest = a[at + 5 * WIDTH] - u20 * a[at + WIDTH];
      double u21 = rest * r1;
      double d2 = a[at + 8 * WIDTH] - u20 * a[at + 2 * WIDTH] - u21 * rest;
      double s0 = Math.sqrt(r0);
      double s1 = Math.sqrt(r1);
      double s2 = Math.sqrt(1 / d2);
      a[at] = s0;
      a[at + WIDTH] = -u10 * s1;
      a[at + 2 * WIDTH] = (u21 * u10 - u20) * s2;
      a[at + 3 * WIDTH] = 0;
      a[at + 4 * WIDTH] = s1;
      a[at + 5 * WIDTH] = -u21 * s2;
      a[at + 6 * WIDTH] = 0;
      a[at + 7 * WIDTH] = 0;
      a[at + 8 * WIDTH] = s2;
      addPivots(lane, Double.isNaN(s0 + s1 + s2) ? Double.NaN : d0 * d1 * d2);
    }
  }

  private void addPivots(int lane, double product) {
    pivots[lane] *= product;
    if (pivots[lane] > RANGE || pivots[lane] < 1 / RANGE) {
      logarithms[lane] += Math.log(pivots[lane]);
      pivots[lane] = 1;
    }
  }

  /** Overwrites tile column J with that of S = K⁻¹, and y(J) with x(J), from those to the right. */
  private void invertColumn(int column) {
    int[] rows = band.below(column);
    int diagonal = tile(column, column);
    // G(M)' = L(J,J)⁻ᵀ L(M,J)'
    for (int m = 0; m < rows.length; m++) {
      multiply(~diagonal, tile(rows[m], column), gains + m * AREA);
    }
    multiply(vector(column), ~diagonal, vector(column));
    multiply(~diagonal, ~diagonal, diagonal);
    for (int m = 0; m < rows.length; m++) {
      left[m] = vector(rows[m]);
      right[m] = gains + m * AREA;
    }
    // x(J)' = y(J)' L(J,J)⁻¹ − Σ x(M)' G(M)
    subtract(rows.length, vector(column), vector(column));
    for (int i = 0; i < rows.length; i++) {
      // S(I,J) = −Σ S(I,M) G(M)
      for (int m = 0; m < rows.length; m++) {
        left[m] = m <= i ? tile(rows[i], rows[m]) : ~tile(rows[m], rows[i]);
      }
      subtract(rows.length, zero, tile(rows[i], column));
    }
    // S(J,J) = L(J,J)⁻ᵀ L(J,J)⁻¹ − Σ S(M,J)' G(M)
    for (int m = 0; m < rows.length; m++) {
      left[m] = ~tile(rows[m], column);
    }
    subtract(rows.length, diagonal, diagonal);
    symmetrise(diagonal);
  }

  /** Rounding leaves a diagonal tile slightly asymmetric, and the recursion would feed on that. */
  private void symmetrise(int tile) {
    for (int i = 1; i < LANE_TILE; i++) {
      for (int j = 0; j < i; j++) {
        int lower = tile + j * LANE_TILE + i;
        int upper = tile + i * LANE_TILE + j;
        System.arraycopy(tiles, lower * WIDTH, tiles, upper * WIDTH, WIDTH);
      }
    }
  }

  /** Overwrites a tile with {@code A B'}. */
  private void multiply(int a, int b, int to) {
    left[0] = a;
    right[0] = b;
    kernels.laneTiles(1, 1, tiles, left, right, zero, to);
  }

  private void subtract(int count, int from, int to) {
    kernels.laneTiles(count, -1, tiles, left, right, from, to);
  }
}
