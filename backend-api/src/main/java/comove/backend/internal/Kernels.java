package comove.backend.internal;

import comove.backend.Backend;

/**
 * The inner loops of the host workloads, on slices of arrays.
 *
 * <p>They are few and small on purpose: SIMD code is slow until the JIT has compiled it, and a
 * handful of hot methods get there within milliseconds. An output slice never overlaps an input.
 */
public interface Kernels {
  /** Row lengths that are multiples of this run without a scalar tail on any processor. */
  int WIDTH = 8;

  /** The number of independent problems that {@link #laneProducts} advances together. */
  int LANES = 32;

  /** The rows and columns of a tile in {@link #laneTiles}. */
  int LANE_TILE = 3;

  /** The rows that {@link #gatherProducts} adds to. */
  int WEIGHTS = 6;

  /** The length of a row in {@link #gatherProducts} is a multiple of this. */
  int GATHERED = 2 * WIDTH;

  /** A backend's own kernels, or plain loops if it has none. */
  static Kernels of(Backend backend) {
    return backend.extension(Kernels.class).orElseGet(PlainKernels::new);
  }

  /** Rounds a row length up to a multiple of {@link #WIDTH}. */
  static int padded(int length) {
    return (length + WIDTH - 1) / WIDTH * WIDTH;
  }

  /**
   * {@code C += alpha A B}, for C of m × n and A of m × depth.
   *
   * <p>{@code A[i,d]} is {@code a[aAt + i * aRow + d * aStep]}, so swapping the strides transposes
   * it; {@code B[d,j]} is {@code b[bAt + d * bRow + j]}; {@code C[i,j]} is {@code c[cAt + i * cRow
   * + j]}.
   */
  void multiplyAdd(
      int m,
      int n,
      int depth,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aStep,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow);

  /**
   * {@code C += alpha A' B}, for A and B of depth × {@link #WIDTH} and a square C, all row-major
   * without gaps. It has the bits of {@link #multiplyAdd}; its fixed strides only save time.
   */
  default void tileProduct(
      int depth, double alpha, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt) {
    multiplyAdd(WIDTH, WIDTH, depth, alpha, a, aAt, 1, WIDTH, b, bAt, WIDTH, c, cAt, WIDTH);
  }

  /** As {@link #tileProduct}, but {@code C += alpha A B} for a square A. */
  default void squareProduct(
      double alpha, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt) {
    multiplyAdd(WIDTH, WIDTH, WIDTH, alpha, a, aAt, WIDTH, 1, b, bAt, WIDTH, c, cAt, WIDTH);
  }

  /** {@code y[yAt + j] += alpha * x[xAt + j]} for j below n. */
  void axpy(int n, double alpha, double[] x, int xAt, double[] y, int yAt);

  /**
   * {@code y[yAt + j] += Σ weights[s] * x[rows[s] + xAt + j]} for j below n, over s from {@code
   * first} below {@code end}.
   */
  default void gather(
      int n,
      int first,
      int end,
      double[] weights,
      int[] rows,
      double[] x,
      int xAt,
      double[] y,
      int yAt) {
    for (int s = first; s < end; s++) {
      axpy(n, weights[s], x, rows[s] + xAt, y, yAt);
    }
  }

  /**
   * {@code y[k * yRow + j] += Σ weights[places[2 s] + k] * x[places[2 s + 1] + j]} for k below
   * {@link #WEIGHTS} and j below n, over s from {@code first} below {@code end}. The rows of y may
   * overlap.
   */
  default void gatherProducts(
      int n, int first, int end, int[] places, double[] weights, double[] x, double[] y, int yRow) {
    for (int s = first; s < end; s++) {
      for (int k = 0; k < WEIGHTS; k++) {
        double weight = weights[places[2 * s] + k];
        for (int j = 0, at = places[2 * s + 1]; j < n; j++) {
          y[k * yRow + j] += weight * x[at + j];
        }
      }
    }
  }

  /** The sum of {@code x[xAt + j] * y[yAt + j]} over j below n. */
  double dot(int n, double[] x, int xAt, double[] y, int yAt);

  /**
   * {@code y[yAt + j] = alpha * x[xAt + j] + beta * x[xAt + j - lag]} for j below n, or 0 where
   * that is NaN. So missing values cost no branches, however they are scattered.
   */
  void filter(int n, double alpha, double beta, int lag, double[] x, int xAt, double[] y, int yAt);

  /**
   * One dot product in each lane l below {@link #LANES}: {@code c[cAt + l] += alpha * Σ a[aAt + d *
   * aStep + l] * b[bAt + d * bStep + l]} over d below depth. Lanes never affect each other.
   */
  void laneProducts(
      int depth,
      double alpha,
      double[] a,
      int aAt,
      int aStep,
      double[] b,
      int bAt,
      int bStep,
      double[] c,
      int cAt);

  /**
   * In each of {@link #WIDTH} lanes, overwrites the tile {@code to} with the tile {@code from} plus
   * {@code alpha Σ A B'}, where A is the tile {@code left[n]} and B is {@code right[n]}, over n
   * below count. The result may take the place of any of them.
   *
   * <p>Entry (i, j) of tile e in lane l is {@code x[(e + j LANE_TILE + i) WIDTH + l]}. As a factor,
   * {@code ~e} stands for that tile's transpose.
   */
  void laneTiles(int count, double alpha, double[] x, int[] left, int[] right, int from, int to);

  /**
   * {@code out[to[n]] += weight[n] a[left[n]] b[right[n]]} for each n in turn, from {@code first}
   * below {@code end}, in each of {@link #WIDTH} lanes. Entry e of lane l is at {@code e WIDTH +
   * l}.
   */
  void laneTerms(
      int first,
      int end,
      double[] weight,
      double[] a,
      int[] left,
      double[] b,
      int[] right,
      double[] out,
      int[] to);
}
