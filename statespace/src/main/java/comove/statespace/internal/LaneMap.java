package comove.statespace.internal;

import comove.backend.internal.Kernels;
import java.util.Arrays;

/**
 * A sparse map that is the same in every lane, as a list of terms {@code out[to] += weight a[left]
 * b[right]}. A linear map has no b. Once it is filled, it is safe to share between threads.
 */
final class LaneMap {
  /** The terms in one call. A short call is compiled sooner, and as a whole. */
  private static final int CHUNK = 256;

  /** The b of a linear map. */
  private static final double[] ONE = new double[Kernels.WIDTH];

  static {
    Arrays.fill(ONE, 1);
  }

  private double[] weight = new double[CHUNK];
  private int[] to = new int[CHUNK];
  private int[] left = new int[CHUNK];
  private int[] right = new int[CHUNK];
  private int size;

  void add(int to, double weight, int left) {
    add(to, weight, left, 0);
  }

  void add(int to, double weight, int left, int right) {
    if (size == this.to.length) {
      this.weight = Arrays.copyOf(this.weight, 2 * size);
      this.to = Arrays.copyOf(this.to, 2 * size);
      this.left = Arrays.copyOf(this.left, 2 * size);
      this.right = Arrays.copyOf(this.right, 2 * size);
    }
    this.weight[size] = weight;
    this.to[size] = to;
    this.left[size] = left;
    this.right[size++] = right;
  }

  void apply(Kernels kernels, double[] a, double[] out) {
    apply(kernels, a, ONE, out);
  }

  void apply(Kernels kernels, double[] a, double[] b, double[] out) {
    for (int first = 0; first < size; first += CHUNK) {
      kernels.laneTerms(first, Math.min(size, first + CHUNK), weight, a, left, b, right, out, to);
    }
  }

  /** {@code out[left] += weight a[to]}, for a linear map. */
  void applyTransposed(Kernels kernels, double[] a, double[] out) {
    for (int first = 0; first < size; first += CHUNK) {
      kernels.laneTerms(first, Math.min(size, first + CHUNK), weight, a, to, ONE, right, out, left);
    }
  }
}
