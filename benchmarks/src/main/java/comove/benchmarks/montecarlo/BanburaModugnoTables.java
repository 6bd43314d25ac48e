package comove.benchmarks.montecarlo;

import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_1_BASELINE;
import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_1_MISSPECIFIED;
import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_2_BASELINE;
import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_2_MISSPECIFIED;
import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_3;
import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_4_BASELINE;
import static comove.benchmarks.montecarlo.BanburaModugnoFigures.TABLE_4_MISSPECIFIED;
import static comove.benchmarks.montecarlo.MonteCarlo.number;

import comove.benchmarks.montecarlo.MonteCarlo.Experiment;
import comove.benchmarks.montecarlo.MonteCarlo.Results;
import comove.estimate.Em;
import comove.estimate.Pca;
import comove.estimate.StaticEm;
import comove.model.FactorModel;
import comove.model.Idiosyncratic;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.simulate.internal.BanburaModugnoDesign;
import comove.simulate.internal.BanburaModugnoDesign.Sample;
import comove.simulate.internal.FactorProcess;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;

/**
 * Tables 1 to 4 of Bańbura and Modugno (2010), for the baseline and the misspecified design. BM is
 * {@link Em}, RT is {@link StaticEm} and SW is {@link Pca}.
 *
 * <pre>benchmarks/run montecarlo.BanburaModugnoTables [REPLICATIONS] [--tables 1,2,3,4]</pre>
 */
public final class BanburaModugnoTables {
  private static final double PERSISTENCE = 0.7;
  private static final double[] MISSING = {0, 0.1, 0.25, 0.4};
  private static final int COLUMNS = 4;

  /** α and τ of the misspecified design. */
  static final double MISSPECIFIED = 0.5;

  /** α in Table 3. */
  private static final double ERROR_PERSISTENCE = 0.7;

  private final TableOptions options;
  private final MonteCarlo monteCarlo;

  private interface Score extends ToDoubleBiFunction<Sample, FactorModel>, Serializable {}

  private interface Cell {
    Experiment at(int series, int periods, int column);
  }

  private BanburaModugnoTables(TableOptions options) {
    this.options = options;
    monteCarlo = options.monteCarlo();
  }

  public static void main(String[] args) {
    TableOptions options = TableOptions.parse(args);
    options.tables("1", "2", "3", "4").forEach(new BanburaModugnoTables(options)::print);
  }

  private void print(String table) {
    switch (table) {
      case "1" -> {
        traceTable("Table 1, baseline", TABLE_1_BASELINE, 1, 0);
        traceTable("Table 1, misspecified", TABLE_1_MISSPECIFIED, 1, MISSPECIFIED);
      }
      case "2" -> {
        traceTable("Table 2, baseline", TABLE_2_BASELINE, 3, 0);
        traceTable("Table 2, misspecified", TABLE_2_MISSPECIFIED, 3, MISSPECIFIED);
      }
      case "3" -> persistenceTable();
      case "4" -> {
        forecastTable("Table 4, baseline", TABLE_4_BASELINE, 0);
        forecastTable("Table 4, misspecified", TABLE_4_MISSPECIFIED, MISSPECIFIED);
      }
      default -> throw new IllegalArgumentException("the tables are 1 to 4, not " + table);
    }
  }

  /** Trace R² of BM, RT and SW. The true factors keep their sample mean, as in the paper. */
  static Experiment trace(
      int series, int periods, int factors, double correlation, double missing, double tolerance) {
    FactorProcess process =
        new FactorProcess(
            series, periods, factors, 0, PERSISTENCE, correlation, correlation, 0.1, 1);
    return compare(
        new BanburaModugnoDesign(process, missing, 0),
        tolerance,
        (sample, model) ->
            MonteCarlo.traceR2(
                new SimpleMatrix(sample.truth().factors()), new SimpleMatrix(model.factors())));
  }

  /** Equation 18 for BM, RT and SW, with the population variance of the common component. */
  static Experiment forecast(
      int series, int periods, double correlation, int horizon, double tolerance) {
    FactorProcess process =
        new FactorProcess(series, periods, 3, 0, PERSISTENCE, correlation, correlation, 0.5, 1);
    return compare(
        new BanburaModugnoDesign(process, 0, horizon),
        tolerance,
        (sample, model) -> {
          String target = sample.panel().names().get(0);
          double common =
              new SimpleMatrix(model.loadings(target))
                  .dot(new SimpleMatrix(model.factors()[periods - 1]));
          double error =
              model.mean(target)
                  + model.scale(target) * common
                  - sample.truth().common()[0][periods - 1];
          return 1 - error * error / process.commonVariance(sample.truth().loadings()[0]);
        });
  }

  /** The mean absolute error of the errors' autoregressive coefficients. */
  static Experiment persistence(int periods, double missing, double tolerance) {
    FactorProcess process =
        new FactorProcess(25, periods, 3, 0, PERSISTENCE, ERROR_PERSISTENCE, 0, 0.1, 1);
    BanburaModugnoDesign design = new BanburaModugnoDesign(process, missing, 0);
    Specification form =
        Specification.builder()
            .means(MeanRule.SAMPLE)
            .factors(3)
            .lags(1)
            .idiosyncratic(Idiosyncratic.AR1)
            .build();
    Em em = Em.builder(form).tolerance(tolerance).build();
    return (seed, replication, compute) -> {
      FactorModel model = em.fit(design.simulate(seed, replication).panel(), compute);
      double sum =
          model.panel().names().stream()
              .mapToDouble(name -> Math.abs(model.ar(name) - ERROR_PERSISTENCE))
              .sum();
      return new double[] {sum / process.series()};
    };
  }

  private static Experiment compare(BanburaModugnoDesign design, double tolerance, Score score) {
    Specification form =
        Specification.builder()
            .means(MeanRule.SAMPLE)
            .factors(design.process().factors())
            .lags(1)
            .idiosyncratic(Idiosyncratic.IID)
            .build();
    return (seed, replication, compute) -> {
      Sample sample = design.simulate(seed, replication);
      return Stream.of(
              Em.builder(form).tolerance(tolerance).build(),
              StaticEm.builder(form).tolerance(tolerance).build(),
              Pca.builder(form).tolerance(tolerance).build())
          .mapToDouble(one -> score.applyAsDouble(sample, one.fit(sample.panel(), compute)))
          .toArray();
    };
  }

  private void traceTable(String title, String published, int factors, double correlation) {
    comparison(
        title + ": trace R², r = " + factors,
        published,
        List.of("0%", "10%", "25%", "40%"),
        (series, periods, column) ->
            trace(series, periods, factors, correlation, MISSING[column], options.tolerance()));
  }

  private void forecastTable(String title, String published, double correlation) {
    comparison(
        title + ": forecast accuracy",
        published,
        List.of("h1", "h2", "h3", "h4"),
        (series, periods, column) ->
            forecast(series, periods, correlation, column + 1, options.tolerance()));
  }

  private void comparison(String title, String published, List<String> columns, Cell cell) {
    List<String> head = new ArrayList<>(List.of("n, T"));
    for (String measure : List.of("BM", "BM/RT", "BM/SW")) {
      columns.forEach(column -> head.add(measure + " " + column));
    }
    head.add("s.e.");
    monteCarlo.head(title + " (published)", head);
    for (List<String> line : MonteCarlo.cells(published)) {
      int series = Integer.parseInt(line.get(0));
      int periods = Integer.parseInt(line.get(1));
      if (options.wants(series)) {
        comparisonRow(
            line,
            IntStream.range(0, COLUMNS)
                .mapToObj(column -> monteCarlo.run(cell.at(series, periods, column)))
                .toList());
      }
    }
  }

  /** BM, its ratios to the others, and the largest standard error of BM. */
  private static void comparisonRow(List<String> published, List<Results> columns) {
    List<String> row = new ArrayList<>(List.of(published.get(0) + ", " + published.get(1)));
    for (int estimator = 0; estimator < 3; estimator++) {
      for (Results results : columns) {
        double own = results.mean(0);
        double divisor = estimator == 0 ? 1 : results.mean(estimator);
        String value = own < 0 || divisor < 0 ? "-" : number(own / divisor, 3);
        row.add(value + " (" + published.get(row.size() + 1) + ")");
      }
    }
    row.add(number(columns.stream().mapToDouble(one -> one.error(0)).max().orElseThrow(), 3));
    MonteCarlo.row(row);
  }

  private void persistenceTable() {
    monteCarlo.head(
        "Table 3: mean absolute error of α ± standard error (published)",
        List.of("T", "nothing missing", "20% missing"));
    for (List<String> line : MonteCarlo.cells(TABLE_3)) {
      List<String> row = new ArrayList<>(List.of(line.get(0)));
      for (double missing : new double[] {0, 0.2}) {
        Results results =
            monteCarlo.run(
                persistence(Integer.parseInt(line.get(0)), missing, options.tolerance()));
        row.add(
            "%s ± %s (%s)"
                .formatted(
                    number(results.mean(0), 4), number(results.error(0), 4), line.get(row.size())));
      }
      MonteCarlo.row(row);
    }
  }
}
