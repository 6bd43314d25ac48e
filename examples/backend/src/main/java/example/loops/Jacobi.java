package example.loops;

import comove.backend.NumericalException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The symmetric eigenproblem by Jacobi's method: plane rotations until the matrix is diagonal. */
final class Jacobi {
  private static final int MOST_SWEEPS = 100;

  private Jacobi() {}

  /** Does what {@link comove.backend.Scope#eigen} says. */
  static void decompose(View matrix, View values) {
    int n = matrix.rows();
    double[][] a = new double[n][n];
    double[][] vectors = new double[n][n];
    double largest = 0;
    for (int i = 0; i < n; i++) {
      vectors[i][i] = 1;
      for (int j = 0; j <= i; j++) {
        a[i][j] = matrix.get(i, j);
        a[j][i] = a[i][j];
        largest = Math.max(largest, Math.abs(a[i][j]));
      }
    }
    for (int sweeps = 0; sweep(a, vectors, Math.ulp(largest)); sweeps++) {
      if (sweeps == MOST_SWEEPS) {
        throw new NumericalException("the eigenvalues did not converge");
      }
    }
    List<Integer> ascending =
        IntStream.range(0, n).boxed().sorted(Comparator.comparingDouble(i -> a[i][i])).toList();
    for (int i = 0; i < n; i++) {
      int from = ascending.get(i);
      values.set(0, i, a[from][from]);
      for (int j = 0; j < n; j++) {
        matrix.set(i, j, vectors[from][j]);
      }
    }
  }

  /** Rotates away each entry off the diagonal that is not negligible; false if there is none. */
  private static boolean sweep(double[][] a, double[][] vectors, double negligible) {
    boolean rotated = false;
    for (int p = 0; p < a.length; p++) {
      for (int q = p + 1; q < a.length; q++) {
        if (!(Math.abs(a[p][q]) <= negligible)) {
          annihilate(a, vectors, p, q);
          rotated = true;
        }
      }
    }
    return rotated;
  }

  private static void annihilate(double[][] a, double[][] vectors, int p, int q) {
    // The tangent t is the smaller root of t² + 2θt = 1.
    double theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    double t = Math.copySign(1, theta) / (Math.abs(theta) + Math.hypot(theta, 1));
    double first = a[p][p] - t * a[p][q];
    double second = a[q][q] + t * a[p][q];
    rotate(a[p], a[q], t);
    rotate(vectors[p], vectors[q], t);
    a[p][p] = first;
    a[q][q] = second;
    a[p][q] = 0;
    a[q][p] = 0;
    for (int i = 0; i < a.length; i++) {
      a[i][p] = a[p][i];
      a[i][q] = a[q][i];
    }
  }

  private static void rotate(double[] x, double[] y, double tangent) {
    double cosine = 1 / Math.sqrt(1 + tangent * tangent);
    double sine = tangent * cosine;
    for (int i = 0; i < x.length; i++) {
      double before = x[i];
      x[i] = cosine * before - sine * y[i];
      y[i] = sine * before + cosine * y[i];
    }
  }
}
