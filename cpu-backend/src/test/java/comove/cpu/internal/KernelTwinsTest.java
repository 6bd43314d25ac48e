package comove.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The SIMD kernels and their plain twins, each against the definition, on slices of arrays. */
class KernelTwinsTest {
  private static final int[] LENGTHS = {0, 1, 7, 8, 13, 24, 207, 4098};
  private static final double ALPHA = -0.7;

  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void multiplyAddAtAwkwardSizes(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    for (int m : new int[] {0, 1, 3, 4, 8, 13}) {
      for (int n : new int[] {0, 1, 8, 13, 16, 31, 207}) {
        for (int depth : new int[] {0, 1, 4, 13}) {
          multiplyAdd(kernels, m, n, depth, depth + 2, 1);
          multiplyAdd(kernels, m, n, depth, 1, m + 2);
        }
      }
    }
  }

  private void multiplyAdd(Kernels kernels, int m, int n, int depth, int aRow, int aStep) {
    double[] a = draw((m + 2) * (depth + 2));
    double[] b = draw(depth * (n + 1));
    double[] c = draw(m * (n + 3));
    double[] expected = c.clone();
    for (int i = 0; i < m; i++) {
      for (int j = 0; j < n; j++) {
        for (int d = 0; d < depth; d++) {
          expected[3 + i * (n + 3) + j] +=
              ALPHA * a[1 + i * aRow + d * aStep] * b[2 + d * (n + 1) + j];
        }
      }
    }
    check(
        expected,
        c,
        out ->
            kernels.multiplyAdd(m, n, depth, ALPHA, a, 1, aRow, aStep, b, 2, n + 1, out, 3, n + 3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void tileProductsAreGeneralOnesAtFixedStrides(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    int n = Kernels.WIDTH;
    double[] a = draw(3 * n * n);
    double[] b = draw(3 * n * n);
    double[] general = draw(n * n);
    double[] tiled = general.clone();
    for (int depth : new int[] {0, n, 3 * n}) {
      kernels.multiplyAdd(n, n, depth, ALPHA, a, 1, 1, n, b, 2, n, general, 3, n);
      kernels.tileProduct(depth, ALPHA, a, 1, b, 2, tiled, 3);
    }
    kernels.multiplyAdd(n, n, n, ALPHA, a, 1, n, 1, b, 2, n, general, 3, n);
    kernels.squareProduct(ALPHA, a, 1, b, 2, tiled, 3);
    assertThat(tiled).containsExactly(general);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void axpyAndDotAtAwkwardSizes(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    for (int n : LENGTHS) {
      double[] x = draw(n);
      double[] y = draw(n);
      double[] expected = y.clone();
      double dot = 0;
      for (int j = 0; j < n; j++) {
        dot += x[1 + j] * y[3 + j];
        expected[3 + j] += ALPHA * x[1 + j];
      }
      assertThat(ConformanceCase.error(dot, kernels.dot(n, x, 1, y, 3))).isLessThan(1e-13);
      check(expected, y, out -> kernels.axpy(n, ALPHA, x, 1, out, 3));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void gatherAtAwkwardSizes(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    int[] rows = {9, 0, 31, 4, 31, 17};
    for (int n : LENGTHS) {
      double[] weights = draw(rows.length);
      double[] x = draw(n + 32);
      double[] y = draw(n);
      double[] expected = y.clone();
      for (int s = 1; s < 5; s++) {
        for (int j = 0; j < n; j++) {
          expected[3 + j] += weights[s] * x[rows[s] + 1 + j];
        }
      }
      check(expected, y, out -> kernels.gather(n, 1, 5, weights, rows, x, 1, out, 3));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void filterGivesZeroBesideMissingValues(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    for (int n : LENGTHS) {
      for (int lag : new int[] {-1, 0, 1}) {
        double[] x =
            Arrays.stream(draw(n)).map(value -> value > 0.7 ? Double.NaN : value).toArray();
        double[] y = draw(n);
        double[] expected = y.clone();
        for (int j = 0; j < n; j++) {
          boolean missing = Double.isNaN(x[1 + j]) || Double.isNaN(x[1 + j - lag]);
          expected[3 + j] = missing ? 0 : ALPHA * x[1 + j] + 0.3 * x[1 + j - lag];
        }
        check(expected, y, out -> kernels.filter(n, ALPHA, 0.3, lag, x, 1, out, 3));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void gatheredProductsAddUpWhereRowsOverlap(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    int n = 2 * Kernels.GATHERED;
    int[] places = {0, 0, 6, 9, 1, 40, 6, 3, 0, 0};
    double[] weights = draw(12);
    double[] x = draw(n + 40);
    for (int row : new int[] {1, 21, n}) {
      double[] y = draw(Kernels.WEIGHTS * n);
      double[] expected = y.clone();
      for (int s = 1; s < 4; s++) {
        for (int at = 0; at < Kernels.WEIGHTS * n; at++) {
          expected[at / n * row + at % n] +=
              weights[places[2 * s] + at / n] * x[places[2 * s + 1] + at % n];
        }
      }
      check(expected, y, out -> kernels.gatherProducts(n, 1, 4, places, weights, x, out, row));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void laneProductsAtAwkwardDepths(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    int lanes = Kernels.LANES;
    for (int depth : LENGTHS) {
      double[] a = draw(depth * lanes);
      double[] b = draw(depth * (lanes + 5));
      double[] c = draw(lanes);
      double[] expected = c.clone();
      for (int lane = 0; lane < lanes; lane++) {
        for (int d = 0; d < depth; d++) {
          expected[3 + lane] += ALPHA * a[1 + d * lanes + lane] * b[2 + d * (lanes + 5) + lane];
        }
      }
      check(
          expected,
          c,
          out -> kernels.laneProducts(depth, ALPHA, a, 1, lanes, b, 2, lanes + 5, out, 3));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void laneTilesTransposedOrNotAndInPlace(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    int[] left = {1, ~10, 19, ~1};
    int[] right = {10, 1, ~28, ~19};
    for (int count = 0; count <= left.length; count++) {
      for (int to : new int[] {1, 28, 38}) {
        double[] x = draw(48 * Kernels.WIDTH);
        double[] expected = x.clone();
        for (int at = 0; at < 9 * Kernels.WIDTH; at++) {
          int lane = at % Kernels.WIDTH;
          int i = at / Kernels.WIDTH % 3;
          int j = at / Kernels.WIDTH / 3;
          double sum = 0;
          for (int n = 0; n < count; n++) {
            for (int d = 0; d < 3; d++) {
              sum += x[entry(left[n], i, d) + lane] * x[entry(right[n], j, d) + lane];
            }
          }
          expected[entry(to, i, j) + lane] = x[entry(28, i, j) + lane] + ALPHA * sum;
        }
        int products = count;
        check(expected, x, out -> kernels.laneTiles(products, ALPHA, out, left, right, 28, to));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ejml", "cpu"})
  void laneTermsAddUpWhereTargetsRepeat(String name) {
    Kernels kernels = Kernels.of(ConformanceTest.backend(name, 1));
    int width = Kernels.WIDTH;
    for (int count : LENGTHS) {
      double[] weight = draw(count);
      int[] left = random.ints(count + 2, 0, 5).toArray();
      int[] right = random.ints(count + 2, 0, 7).toArray();
      int[] to = random.ints(count + 2, 1, 4).toArray();
      double[] a = draw(5 * width);
      double[] b = draw(7 * width);
      double[] out = draw(4 * width);
      double[] expected = out.clone();
      for (int at = width; at < (count + 1) * width; at++) {
        int n = at / width;
        int lane = at % width;
        expected[to[n] * width + lane] +=
            weight[n] * a[left[n] * width + lane] * b[right[n] * width + lane];
      }
      check(
          expected,
          out,
          sums -> kernels.laneTerms(1, count + 1, weight, a, left, b, right, sums, to));
    }
  }

  private static int entry(int tile, int i, int j) {
    return tile < 0 ? entry(~tile, j, i) : (tile + 3 * j + i) * Kernels.WIDTH;
  }

  /** Values with room around the slice, where a stray write would show. */
  private double[] draw(int length) {
    return random.doubles(length + 12, -1, 1).toArray();
  }

  private static void check(double[] expected, double[] output, Consumer<double[]> kernel) {
    kernel.accept(output);
    assertThat(ConformanceCase.error(expected, output)).isLessThan(1e-13);
  }
}
