package comove.backend.internal.components;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;

import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The largest eigenpairs of a positive semi-definite matrix A, by Chebyshev-filtered subspace
 * iteration.
 *
 * <p>The basis V holds a few more vectors than are wanted, one to a row. Each round multiplies it
 * by a Chebyshev polynomial in A that is small up to the lowest Ritz value and grows steeply beyond
 * it, makes it orthonormal, and rotates it to the Ritz vectors. That gains about as much from a
 * product with A as block Krylov does, while the projected eigenproblem stays as small as the
 * basis.
 */
final class SubspaceIteration {
  /** The residual |A v − θ v| that is accepted, relative to the largest eigenvalue. */
  private static final double TOLERANCE = 1e-13;

  /** The most that one filter may stretch the basis: Cholesky QR squares this number. */
  private static final double STRETCH = 1e6;

  /**
   * How far the filters must have lifted the wanted eigenvalues over the rest, times √order. A warm
   * start may be an exact but lesser eigenspace, and only this lets the random vectors overtake it.
   */
  private static final double SEPARATION = 100;

  private static final int HIGHEST_DEGREE = 24;

  /** Overwrites {@code images} with {@code vectors} times A. */
  interface Operator {
    void apply(Matrix vectors, Matrix images);
  }

  /** The Chebyshev polynomial of the interval from 0 to {@code cut}. */
  private record Filter(double cut, int degree) {
    double logGain(double eigenvalue) {
      return Math.log(Math.cosh(Math.min(700, degree * rate(eigenvalue, cut))));
    }
  }

  private final Scope scope;
  private final int count;
  private final int width;
  private final Matrix square;
  private final Matrix report;
  private final List<Filter> filters = new ArrayList<>();
  private Matrix basis;
  private Matrix images;
  private Matrix spare;
  private double[] ritz = {};
  private double residual;

  SubspaceIteration(Scope scope, int order, int count, double[][] start) {
    this.scope = scope;
    this.count = count;
    width = width(count);
    double[] values = new double[width * order];
    SplittableRandom random = new SplittableRandom(1);
    for (int at = start.length * order; at < values.length; at++) {
      values[at] = random.nextDouble() - 0.5;
    }
    for (int k = 0; k < start.length; k++) {
      System.arraycopy(start[k], 0, values, k * order, order);
    }
    basis = scope.upload(values, width, order);
    images = scope.allocate(width, order);
    spare = scope.allocate(width, order);
    square = scope.allocate(width, width);
    report = scope.allocate(1, width);
  }

  /** The number of vectors that are iterated to find {@code count}. */
  static int width(int count) {
    return Kernels.padded(count + Math.max(4, count / 2));
  }

  /** The operator of a symmetric matrix, whose upper triangle is filled from the lower one. */
  static Operator operator(Scope scope, Matrix lower) {
    int n = lower.rows();
    double[] values = scope.download(lower);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        values[j * n + i] = values[i * n + j];
      }
    }
    scope.upload(values, 0, lower);
    return (vectors, out) -> scope.gemm(1, PLAIN, vectors, PLAIN, lower, 0, out);
  }

  /**
   * Iterates, and gives up as soon as more than {@code budget} products look necessary. A later
   * call goes on from there.
   */
  boolean converge(Operator a, int budget) {
    if (ritz.length == 0) {
      rayleighRitz(a);
    }
    for (int used = 0; ; ) {
      Workers.checkInterrupt();
      double largest = ritz[width - 1];
      double cut = Math.max(ritz[0], 4 * largest / STRETCH);
      double shortfall = Math.max(Math.log(residual / (TOLERANCE * largest)), lackOfSeparation());
      if (shortfall <= 0) {
        return true;
      }
      double needed = Math.ceil((shortfall + Math.log(2)) / rate(ritz[width - count], cut));
      // The Ritz values of a basis that is still nearly random say little about the spectrum.
      boolean settled = filters.size() >= 2;
      if (!(largest > 0) || Double.isNaN(needed) || (settled && used + needed > budget)) {
        return false;
      }
      double safe = filters.isEmpty() ? 1 : Math.log(2 * STRETCH) / rate(largest, cut);
      int degree =
          (int) Math.max(1, Math.min(Math.min(needed, safe), settled ? HIGHEST_DEGREE : 2));
      filter(a, new Filter(cut, degree));
      rayleighRitz(a);
      used += degree;
    }
  }

  Eigenpairs result() {
    return new Eigenpairs(ritz, basis, count);
  }

  /** The logarithm of the gain at an eigenvalue, for each degree of a filter. */
  private static double rate(double eigenvalue, double cut) {
    double x = Math.max(1, 2 * eigenvalue / cut - 1);
    return Math.log(x + Math.sqrt(x * x - 1));
  }

  private double lackOfSeparation() {
    double lack = Math.log(SEPARATION * Math.sqrt(basis.columns()));
    for (Filter filter : filters) {
      lack -= filter.logGain(ritz[width - count]) - filter.logGain(ritz[0]);
    }
    return lack;
  }

  private void filter(Operator a, Filter filter) {
    // Y1 = V B, for B = 2 A / cut − I
    Matrix previous = basis;
    Matrix current = images;
    scope.add(-1, PLAIN, previous, 2 / filter.cut(), current);
    for (int degree = 2; degree <= filter.degree(); degree++) {
      // Y(d) = 2 Y(d−1) B − Y(d−2)
      a.apply(current, spare);
      scope.add(4 / filter.cut(), PLAIN, spare, -1, previous);
      scope.add(-2, PLAIN, current, 1, previous);
      Matrix next = previous;
      previous = current;
      current = next;
    }
    basis = current;
    images = previous;
    filters.add(filter);
  }

  /** Turns the basis into Ritz vectors, with their images, values and largest wanted residual. */
  private void rayleighRitz(Operator a) {
    // Cholesky QR; the second pass removes the rounding of the first.
    for (int pass = 0; pass < 2; pass++) {
      scope.syrk(1, PLAIN, basis, 0, square);
      scope.cholesky(square);
      scope.solve(PLAIN, square, basis);
    }
    // V A V' = S' Θ S, and V becomes S V
    a.apply(basis, images);
    scope.gemm(1, PLAIN, images, TRANSPOSED, basis, 0, square);
    scope.eigen(square, report);
    ritz = scope.download(report);
    basis = rotated(basis);
    images = rotated(images);

    // R = (V A − Θ V) / θmax, scaled so that its squares stay in range
    double scale = 1 / ritz[width - 1];
    double[] diagonal = new double[width * width];
    for (int k = 0; k < width; k++) {
      diagonal[k * width + k] = ritz[k];
    }
    scope.upload(diagonal, 0, square);
    scope.gemm(1, PLAIN, square, PLAIN, basis, 0, spare);
    scope.add(scale, PLAIN, images, -scale, spare);
    scope.syrk(1, PLAIN, spare, 0, square);
    scope.diagonal(square, report);
    double[] squares = scope.download(report);
    residual = 0;
    for (int k = width - count; k < width; k++) {
      residual = Math.max(residual, Math.sqrt(squares[k]) / scale);
    }
  }

  private Matrix rotated(Matrix vectors) {
    Matrix result = spare;
    scope.gemm(1, PLAIN, square, PLAIN, vectors, 0, result);
    spare = vectors;
    return result;
  }
}
