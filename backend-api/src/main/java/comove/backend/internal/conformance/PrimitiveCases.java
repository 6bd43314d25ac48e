package comove.backend.internal.conformance;

import static comove.backend.conformance.ConformanceCase.error;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Scope;
import comove.backend.Scope.Op;
import comove.backend.conformance.ConformanceCase;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Each primitive on guarded views, at empty, awkward and large sizes. */
public final class PrimitiveCases {
  private static final double TOLERANCE = 1e-12;
  private static final double ALPHA = -0.75;
  private static final double[] BETAS = {0, 1, 0.5};
  private static final int[][] ORDERS = {{0}, {1}, {2}, {13}, {17}, {48}, {67}};
  private static final int[][] SHAPES = {
    {0, 3, 2},
    {3, 0, 2},
    {3, 2, 0},
    {1, 1, 1},
    {1, 37, 13},
    {37, 1, 13},
    {13, 7, 1},
    {8, 16, 8},
    {13, 29, 41},
    {67, 53, 19},
    {5, 263, 35},
    {263, 5, 9},
    {6, 9, 519}
  };

  /** A check at one size: rows, columns and depth, or an order. */
  private interface Check {
    double error(Scope scope, Random random, int[] size);
  }

  private PrimitiveCases() {}

  public static List<ConformanceCase> all() {
    List<ConformanceCase> cases = new ArrayList<>();
    cases.add(over("transfers and views", PrimitiveCases::transfers, SHAPES));
    cases.add(over("add", PrimitiveCases::add, SHAPES));
    cases.add(over("gemm", PrimitiveCases::gemm, SHAPES));
    cases.add(over("gemm, large", PrimitiveCases::gemm, new int[] {521, 259, 257}));
    cases.add(over("gemm, symmetric", PrimitiveCases::symmetricGemm, SHAPES));
    cases.add(over("gram product", PrimitiveCases::gramProduct, SHAPES));
    cases.add(over("gram product, large", PrimitiveCases::gramProduct, new int[] {2501, 37, 16}));
    cases.add(over("syrk", PrimitiveCases::syrk, SHAPES));
    cases.add(over("syrk, large", PrimitiveCases::largeSyrk, new int[] {521, 2003}));
    cases.add(over("cholesky", PrimitiveCases::cholesky, ORDERS));
    cases.add(over("cholesky, large", PrimitiveCases::cholesky, new int[] {331}));
    cases.add(over("solve", PrimitiveCases::solve, SHAPES));
    cases.add(over("eigen", PrimitiveCases::eigen, ORDERS));
    cases.add(over("eigen, large", PrimitiveCases::eigen, new int[] {401}));
    cases.add(over("eigen, rank one", PrimitiveCases::rankOne, new int[] {123}));
    cases.add(over("diagonal", PrimitiveCases::diagonal, ORDERS));
    cases.add(new ConformanceCase("primitives/failures", 0, PrimitiveCases::missedFailures));
    return cases;
  }

  private static ConformanceCase over(String name, Check check, int[]... sizes) {
    return new ConformanceCase(
        "primitives/" + name,
        TOLERANCE,
        backend -> {
          Random random = new Random(name.hashCode());
          double worst = 0;
          for (int[] size : sizes) {
            try (Scope scope = backend.open()) {
              worst = Math.max(worst, check.error(scope, random, size));
            }
          }
          return worst;
        });
  }

  /** The stored matrix that {@code op} turns into the given one. */
  private static Matrix operand(Scope scope, Op op, Dense matrix) {
    return new Guarded(scope, op == Op.PLAIN ? matrix : matrix.transposed()).view;
  }

  /** What an output starts as: NaN where it must not be read. */
  private static Dense start(Dense c, double beta) {
    return beta == 0 ? c.scaled(Double.NaN) : c;
  }

  private static double transfers(Scope scope, Random random, int[] size) {
    int m = size[0];
    int n = size[1];
    double zeros = error(new double[m * n], scope.download(scope.allocate(m, n)));
    Dense source = Dense.random(m + 1, n, random);
    Guarded target = new Guarded(scope, Dense.random(m, n, random));
    scope.upload(source.values, n, target.view);
    Dense sent = source.block(1, 0, m, n);
    double[] corner = scope.download(target.view.block(m / 2, n / 3, m - m / 2, n / 2));
    double nested = error(sent.block(m / 2, n / 3, m - m / 2, n / 2).values, corner);
    return zeros + target.error(sent) + nested;
  }

  private static double add(Scope scope, Random random, int[] size) {
    Dense a = Dense.random(size[0], size[1], random);
    Dense c = Dense.random(size[0], size[1], random);
    double worst = 0;
    for (Op op : Op.values()) {
      for (double alpha : new double[] {1, ALPHA}) {
        for (double beta : BETAS) {
          Guarded out = new Guarded(scope, start(c, beta));
          scope.add(alpha, op, operand(scope, op, a), beta, out.view);
          worst = Math.max(worst, out.error(c.scaled(beta).plus(alpha, a)));
        }
      }
    }
    return worst;
  }

  private static double gemm(Scope scope, Random random, int[] size) {
    Dense a = Dense.random(size[0], size[2], random);
    Dense b = Dense.random(size[2], size[1], random);
    Dense c = Dense.random(size[0], size[1], random);
    Dense product = a.times(b);
    double worst = 0;
    int turn = random.nextInt(BETAS.length);
    for (Op opA : Op.values()) {
      for (Op opB : Op.values()) {
        double beta = BETAS[turn++ % BETAS.length];
        Guarded out = new Guarded(scope, start(c, beta));
        scope.gemm(ALPHA, opA, operand(scope, opA, a), opB, operand(scope, opB, b), beta, out.view);
        worst = Math.max(worst, out.error(c.scaled(beta).plus(ALPHA, product)));
      }
    }
    return worst;
  }

  private static double symmetricGemm(Scope scope, Random random, int[] size) {
    Dense a = Dense.random(size[0], size[2], random);
    Dense c = Dense.random(size[0], 2, random).gram();
    Dense gram = a.gram();
    double worst = 0;
    for (Op op : Op.values()) {
      for (double beta : BETAS) {
        Guarded out = new Guarded(scope, start(c, beta));
        scope.symmetricGemm(
            ALPHA,
            op,
            operand(scope, op, a),
            op,
            operand(scope, op, a.transposed()),
            beta,
            out.view);
        worst = Math.max(worst, out.error(c.scaled(beta).plus(ALPHA, gram)));
      }
    }
    return worst;
  }

  private static double gramProduct(Scope scope, Random random, int[] size) {
    Dense x = Dense.random(size[0], size[1], random);
    Dense v = Dense.random(size[2], size[1], random);
    Guarded work = new Guarded(scope, Dense.random(size[0], size[2], random));
    Guarded images = new Guarded(scope, v.scaled(Double.NaN));
    scope.gramProduct(
        new Guarded(scope, v).view, new Guarded(scope, x).view, work.view, images.view);
    work.read();
    return images.error(v.times(x.transposed()).times(x));
  }

  private static double syrk(Scope scope, Random random, int[] size) {
    Dense a = Dense.random(size[0], size[2], random);
    return syrkError(scope, random, a, a.gram(), BETAS);
  }

  /** With A = UV of low rank, the reference A A' = U (V V') U' is cheap. */
  private static double largeSyrk(Scope scope, Random random, int[] size) {
    Dense u = Dense.random(size[0], 3, random);
    Dense v = Dense.random(3, size[1], random);
    return syrkError(scope, random, u.times(v), u.times(v.gram()).times(u.transposed()), 0.5);
  }

  private static double syrkError(
      Scope scope, Random random, Dense a, Dense gram, double... betas) {
    Dense c = Dense.random(a.rows, a.rows, random);
    double untouched = 7;
    double worst = 0;
    for (Op op : Op.values()) {
      for (double beta : betas) {
        Guarded out = new Guarded(scope, start(c, beta).lower(untouched));
        scope.syrk(ALPHA, op, operand(scope, op, a), beta, out.view);
        worst = Math.max(worst, out.error(c.scaled(beta).plus(ALPHA, gram).lower(untouched)));
      }
    }
    return worst;
  }

  private static double cholesky(Scope scope, Random random, int[] size) {
    Dense l = Dense.triangle(size[0], random);
    Guarded a = new Guarded(scope, l.gram().lower(Double.NaN));
    scope.cholesky(a.view);
    return error(l.values, a.read().lower(0).values);
  }

  private static double solve(Scope scope, Random random, int[] size) {
    Dense l = Dense.triangle(size[0], random);
    Dense x = Dense.random(size[0], size[1], random);
    double worst = 0;
    for (Op op : Op.values()) {
      Guarded b = new Guarded(scope, (op == Op.PLAIN ? l : l.transposed()).times(x));
      scope.solve(op, new Guarded(scope, l.lower(Double.NaN)).view, b.view);
      worst = Math.max(worst, b.error(x));
    }
    return worst;
  }

  /** A known spectrum, with repeated, zero and negative values, turned by three reflections. */
  private static double eigen(Scope scope, Random random, int[] size) {
    int n = size[0];
    Dense spectrum = Dense.of(1, n, (i, j) -> Math.floor(0.8 * j) - 2);
    Dense a = Dense.of(n, n, (i, j) -> i == j ? spectrum.get(0, j) : 0);
    for (int turn = 0; turn < 3; turn++) {
      Dense u = Dense.random(n, 1, random);
      a = a.reflected(u).transposed().reflected(u);
    }
    return eigenError(scope, a, spectrum);
  }

  /** A constant matrix, whose many zero eigenvalues stall some QR iterations. */
  private static double rankOne(Scope scope, Random random, int[] size) {
    int n = size[0];
    Dense spectrum = Dense.of(1, n, (i, j) -> j == n - 1 ? 3.0 * n : 0);
    return eigenError(scope, Dense.of(n, n, (i, j) -> 3), spectrum);
  }

  private static double eigenError(Scope scope, Dense a, Dense spectrum) {
    int n = a.rows;
    Guarded matrix = new Guarded(scope, a.lower(Double.NaN));
    Guarded values = new Guarded(scope, spectrum.scaled(Double.NaN));
    scope.eigen(matrix.view, values.view);
    Dense v = matrix.read();
    Dense stretched = Dense.of(n, n, (i, j) -> spectrum.get(0, i) * v.get(i, j));
    double residual = error(stretched.values, v.times(a).values);
    return values.error(spectrum) + residual + error(Dense.identity(n).values, v.gram().values);
  }

  private static double diagonal(Scope scope, Random random, int[] size) {
    Dense a = Dense.random(size[0], size[0], random);
    Guarded target = new Guarded(scope, Dense.random(1, size[0], random));
    scope.diagonal(new Guarded(scope, a).view, target.view);
    return target.error(Dense.of(1, size[0], (i, j) -> a.get(j, j)));
  }

  /** The number of broken matrices that raised no error. */
  private static double missedFailures(Backend backend) {
    double[] pivots = {-1, 0, Double.NaN, Double.POSITIVE_INFINITY};
    int missed = 0;
    for (int n : new int[] {1, 40}) {
      for (double pivot : pivots) {
        missed += fails(backend, n, pivot) ? 0 : 1;
      }
    }
    return missed;
  }

  /** Whether factoring the identity with a bad last pivot fails by the next download. */
  private static boolean fails(Backend backend, int n, double pivot) {
    double[] values = Dense.identity(n).values;
    values[n * n - 1] = pivot;
    try (Scope scope = backend.open()) {
      scope.cholesky(scope.upload(values, n, n));
      // A later success must not hide the failure.
      Matrix sound = scope.upload(new double[] {4}, 1, 1);
      scope.cholesky(sound);
      scope.download(sound);
      return false;
    } catch (NumericalException expected) {
      return true;
    }
  }
}
