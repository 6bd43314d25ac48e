package comove.backend.internal.conformance;

import static comove.backend.conformance.ConformanceCase.error;

import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.components.LeadingComponents;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;

/** Principal components of panels that are built from a known singular value decomposition. */
public final class ComponentCases {
  private static final double TOLERANCE = 1e-9;

  private ComponentCases() {}

  public static List<ConformanceCase> all() {
    IntToDoubleFunction decaying = k -> 10 / Math.sqrt(k + 1);
    IntToDoubleFunction strong = k -> k < 3 ? 30 - 5 * k : 1 - k * 1e-3;
    return List.of(
        cold("one series", 1, 9, 1, decaying),
        cold("every component", 7, 12, 7, decaying),
        cold("few series", 70, 131, 5, decaying),
        cold("few periods", 131, 70, 5, decaying),
        cold("strong factors, many series", 450, 390, 3, strong),
        cold("strong factors, many periods", 390, 450, 3, strong),
        cold("weak factors", 390, 389, 3, k -> 10 / Math.pow(k + 1, 0.2)),
        cold("flat spectrum", 61, 90, 4, k -> 1 - k * 1e-4),
        cold("exactly low rank", 90, 61, 2, k -> Math.max(0, 2 - k)),
        cold("graded spectrum", 90, 61, 4, k -> Math.pow(0.2, k)),
        cold("series in blocks", 70_001, 31, 2, decaying),
        cold("periods in blocks", 31, 70_001, 2, decaying),
        warm("warm start", 70, 131, k -> decaying.applyAsDouble(k) * 1.01),
        warm("misleading warm start", 131, 70, k -> k == 2 ? 0.1 : decaying.applyAsDouble(k)),
        new ConformanceCase(
            "components/whole spectrum",
            TOLERANCE,
            backend -> {
              Known panel = new Known(45, 29, k -> Math.max(0, 20 - k));
              return error(panel.eigenvalues(29), LeadingComponents.spectrum(backend, panel.rows));
            }));
  }

  private static ConformanceCase cold(
      String name, int series, int periods, int count, IntToDoubleFunction singular) {
    return new ConformanceCase(
        "components/" + name,
        TOLERANCE,
        backend -> {
          Known panel = new Known(series, periods, singular);
          return panel.errorOf(LeadingComponents.of(backend, panel.rows, count), count);
        });
  }

  /** The earlier panel has the same singular vectors, with other values. */
  private static ConformanceCase warm(
      String name, int series, int periods, IntToDoubleFunction earlier) {
    return new ConformanceCase(
        "components/" + name,
        TOLERANCE,
        backend -> {
          var start = LeadingComponents.of(backend, new Known(series, periods, earlier).rows, 3);
          Known panel = new Known(series, periods, k -> 10 / Math.sqrt(k + 1));
          return panel.errorOf(LeadingComponents.of(backend, panel.rows, 3, start), 3);
        });
  }

  /** X = U S V', where U and V are each the product of two reflections. */
  private static final class Known {
    final double[][] rows;
    private final IntToDoubleFunction singular;
    private final Dense[] left;
    private final Dense[] right;

    Known(int series, int periods, IntToDoubleFunction singular) {
      this.singular = singular;
      Random random = new Random(31L * series + periods);
      left = new Dense[] {Dense.random(series, 1, random), Dense.random(series, 1, random)};
      right = new Dense[] {Dense.random(periods, 1, random), Dense.random(periods, 1, random)};
      Dense s = Dense.of(periods, series, (i, j) -> i == j ? singular.applyAsDouble(i) : 0);
      double[] x = turned(left, turned(right, s).transposed()).values;
      rows = new double[series][];
      Arrays.setAll(rows, i -> Arrays.copyOfRange(x, i * periods, (i + 1) * periods));
    }

    private static Dense turned(Dense[] mirrors, Dense columns) {
      return columns.reflected(mirrors[0]).reflected(mirrors[1]);
    }

    private static Dense column(Dense[] mirrors, int k) {
      return turned(mirrors, Dense.of(mirrors[0].rows, 1, (i, j) -> i == k ? 1 : 0));
    }

    double[] eigenvalues(int count) {
      return Dense.of(1, count, (i, k) -> Math.pow(singular.applyAsDouble(k), 2)).values;
    }

    double errorOf(LeadingComponents found, int count) {
      double total = Arrays.stream(eigenvalues(Math.min(rows.length, rows[0].length))).sum();
      double worst =
          error(eigenvalues(count), found.eigenvalues()) + error(total, found.totalSumOfSquares());
      double root = Math.sqrt(rows[0].length);
      Dense loadings = Dense.of(count, rows.length, (k, i) -> root * found.loadings()[i][k]);
      for (int k = 0; k < count; k++) {
        Dense u = column(left, k).scaled(singular.applyAsDouble(k));
        double largest =
            Arrays.stream(u.values).boxed().max(Comparator.comparing(Math::abs)).orElseThrow();
        double sign = Math.signum(largest);
        double[] scores = column(right, k).scaled(sign * root).values;
        worst = Math.max(worst, error(scores, found.scores()[k]));
        worst =
            Math.max(worst, error(u.scaled(sign).values, loadings.block(k, 0, 1, u.rows).values));
      }
      return worst;
    }
  }
}
