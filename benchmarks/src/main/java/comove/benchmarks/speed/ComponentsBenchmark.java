package comove.benchmarks.speed;

import comove.backend.internal.components.LeadingComponents;
import java.util.Arrays;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** Ten principal components of 5,000 series by 1,000 periods. */
public class ComponentsBenchmark extends BackendState {
  static final int SERIES = 5000;
  static final int PERIODS = 1000;
  static final int COUNT = 10;

  private double[][] panel;

  /** Ten factors, of which number j has the variance 0.3 / j in a series, plus unit noise. */
  static double[][] panel() {
    Random random = new Random(1);
    double[][] factors = new double[COUNT][PERIODS];
    for (double[] factor : factors) {
      Arrays.setAll(factor, t -> random.nextGaussian());
    }
    double[][] rows = new double[SERIES][PERIODS];
    for (double[] row : rows) {
      Arrays.setAll(row, t -> random.nextGaussian());
      for (int j = 0; j < COUNT; j++) {
        double loading = random.nextGaussian() * Math.sqrt(0.3 / (j + 1));
        double[] factor = factors[j];
        Arrays.setAll(row, t -> row[t] + loading * factor[t]);
      }
      double mean = Arrays.stream(row).average().orElseThrow();
      Arrays.setAll(row, t -> row[t] - mean);
    }
    return rows;
  }

  @Setup
  public void prepare() {
    panel = panel();
  }

  @Benchmark
  public LeadingComponents components() {
    return LeadingComponents.of(backend(), panel, COUNT);
  }
}
