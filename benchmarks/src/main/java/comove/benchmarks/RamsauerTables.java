package comove.benchmarks;

import comove.alternating.Alternating;
import comove.alternating.SeriesKind;
import comove.alternating.internal.Completion;
import comove.alternating.internal.Spacing;
import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.internal.Kernels;
import comove.backend.internal.Registry;
import comove.benchmarks.montecarlo.MonteCarlo;
import comove.estimate.internal.IteratedComponents;
import comove.estimate.internal.Stopping;
import comove.model.Idiosyncratic;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.model.internal.ModelPanel;
import comove.model.internal.algebra.LeastSquares;
import comove.simulate.Ramsauer.DataType;
import comove.simulate.internal.RamsauerDesign;
import comove.simulate.internal.RamsauerDesign.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Tables A1 and A4 of Ramsauer, Min and Lingauer (2019), for N = 80 and T = 600.
 *
 * <pre>benchmarks/run RamsauerTables [REPLICATIONS]</pre>
 *
 * <p>The tables so far are printed after every replication, so a long run can be cut short.
 */
public final class RamsauerTables {
  private static final int SERIES = 80;
  private static final int PERIODS = 600;
  private static final long SEED = 2019;

  /** The paper's, for both EMs. */
  private static final double TOLERANCE = 1e-2;

  private static final Stopping COMPONENTS = new Stopping(1e-5, 200);
  private static final int MOST_ROUNDS = 100;

  /** K, M and p. */
  private static final int[][] DESIGNS = {{1, 1, 1}, {3, 1, 1}, {3, 3, 1}, {3, 1, 2}, {3, 3, 2}};

  /** With nothing missing the data types are one design, which the paper simulates three times. */
  private static final List<String> COLUMNS =
      List.of("0%", "15%, stock", "15%, flow", "15%, change in flow");

  private static final String[][] PUBLISHED_A1 = {
    {"0.49", "0.49", "0.50", "0.50"},
    {"0.74", "0.74", "0.73", "0.73"},
    {"0.55–0.56", "0.56", "0.56", "0.55"},
    {"0.79", "0.78", "0.78", "0.77"},
    {"0.65", "0.65", "0.65", "0.65"}
  };

  private static final String[][] PUBLISHED_A4 = {
    {"0.92", "0.91", "0.90", "0.89"},
    {"0.83", "0.79", "0.79", "0.77"},
    {"0.76–0.77", "0.73", "0.72", "0.68"},
    {"0.85", "0.82", "0.82", "0.80"},
    {"0.79", "0.76", "0.76", "0.75"}
  };

  private static final Compute COMPUTE = Compute.builder().threads(1).build();

  private RamsauerTables() {}

  public static void main(String[] args) {
    int replications = args.length > 0 ? Integer.parseInt(args[0]) : 500;
    List<double[][]> done = new ArrayList<>();
    while (done.size() < replications) {
      int replication = done.size();
      done.add(
          IntStream.range(0, DESIGNS.length * COLUMNS.size())
              .mapToObj(cell -> scores(cell, replication))
              .toArray(double[][]::new));
      print("A1", PUBLISHED_A1, done, 0);
      print("A4", PUBLISHED_A4, done, 1);
    }
  }

  /** The trace R² of both estimators on one sample. */
  private static double[] scores(int cell, int replication) {
    int[] orders = DESIGNS[cell / COLUMNS.size()];
    int column = cell % COLUMNS.size();
    DataType type =
        column < 2 ? DataType.STOCK : column == 2 ? DataType.FLOW : DataType.CHANGE_IN_FLOW;
    Sample sample =
        new RamsauerDesign(
                SERIES, PERIODS, orders[0], orders[1], orders[2], column == 0 ? 0 : 0.15, type)
            .simulate(SEED, replication);
    Map<String, SeriesKind> kinds = new HashMap<>();
    for (String name : sample.aggregated()) {
      kinds.put(name, type == DataType.FLOW ? SeriesKind.FLOW_AVERAGE : SeriesKind.CHANGE_AVERAGE);
    }
    Specification form =
        Specification.builder()
            .means(MeanRule.SAMPLE)
            .factors(orders[0])
            .observed(sample.observed().toArray(String[]::new))
            .lags(orders[2])
            .idiosyncratic(Idiosyncratic.FULL)
            .build();
    Alternating.Builder builder = Alternating.builder(form).tolerance(TOLERANCE);
    kinds.forEach(builder::kind);
    Fit fit = Fit.of(builder.build().fit(sample.panel(), COMPUTE));
    SimpleMatrix truth = new SimpleMatrix(sample.factors()).cols(0, orders[0]);
    return new double[] {
      MonteCarlo.traceR2(
          truth, new SimpleMatrix(components(fit.data(), kinds, orders[0])).transpose()),
      MonteCarlo.traceR2(truth, new SimpleMatrix(fit.factors()).cols(0, orders[0]))
    };
  }

  /** Boivin and Giannoni's factors inside the paper's outer EM, from gaps filled with means. */
  private static double[][] components(ModelPanel data, Map<String, SeriesKind> kinds, int count) {
    Backend backend = Registry.installed().host(COMPUTE);
    List<Completion> completions =
        new Spacing(data.panel(), kinds)
            .observations(data).stream().limit(SERIES).map(Completion::new).toList();
    int lead = completions.stream().mapToInt(Completion::lead).max().orElse(0);
    double[][] observed =
        IntStream.range(SERIES, data.size()).mapToObj(data::values).toArray(double[][]::new);
    double[][] common = new double[SERIES][PERIODS];
    double[][] rows = new double[SERIES][];
    double before = Double.NaN;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      for (int i = 0; i < SERIES; i++) {
        double[] path = new double[lead + PERIODS];
        System.arraycopy(common[i], 0, path, lead, PERIODS);
        completions.get(i).complete(path, lead);
        rows[i] = Arrays.copyOfRange(path, lead, path.length);
      }
      double[][] factors =
          IteratedComponents.of(backend, rows, observed, count, COMPONENTS).factors();
      LeastSquares basis = new LeastSquares(Kernels.of(backend));
      Arrays.stream(observed).forEach(basis::add);
      Arrays.stream(factors).forEach(basis::add);
      double squares = 0;
      for (int i = 0; i < SERIES; i++) {
        double[] residual = basis.residual(rows[i]);
        squares += Kernels.of(backend).dot(PERIODS, residual, 0, residual, 0);
        common[i] = rows[i].clone();
        Kernels.of(backend).axpy(PERIODS, -1, residual, 0, common[i], 0);
      }
      if (Math.abs(squares - before) < TOLERANCE * squares) {
        return factors;
      }
      before = squares;
    }
    throw new IllegalStateException("the outer EM did not converge");
  }

  private static void print(String name, String[][] published, List<double[][]> done, int which) {
    System.out.printf(
        "%nTable %s, %d replications: mean ± standard error (published)%n%n", name, done.size());
    System.out.println("| K, M, p | " + String.join(" | ", COLUMNS) + " |");
    System.out.println("| --- ".repeat(COLUMNS.size() + 1) + "|");
    for (int row = 0; row < DESIGNS.length; row++) {
      System.out.printf("| %d, %d, %d |", DESIGNS[row][0], DESIGNS[row][1], DESIGNS[row][2]);
      for (int column = 0; column < COLUMNS.size(); column++) {
        int cell = row * COLUMNS.size() + column;
        double[] values = done.stream().mapToDouble(one -> one[cell][which]).toArray();
        double mean = Arrays.stream(values).sum() / values.length;
        double squares = Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum();
        double error = Math.sqrt(squares / (values.length - 1) / values.length);
        System.out.printf(Locale.ROOT, " %.3f ± %.3f (%s) |", mean, error, published[row][column]);
      }
      System.out.println();
    }
  }
}
