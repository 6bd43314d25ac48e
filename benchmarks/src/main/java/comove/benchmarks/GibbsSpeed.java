package comove.benchmarks;

import comove.backend.Compute;
import comove.backend.Progress;
import comove.bayes.Gibbs;
import comove.bayes.Posterior;
import comove.bayes.Summary;
import comove.model.FactorModel;
import comove.model.MeanRule;
import comove.model.Specification;
import comove.model.internal.algebra.Matrices;
import comove.panel.Panel;
import comove.panel.PanelReader;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Times one chain of the uncertainty application on one thread, with the factors drawn, and prints
 * a line of JSON like that of {@code peers/gibbs_numpy.py}.
 *
 * <p>{@code benchmarks/run GibbsSpeed [DRAWS]}. As in the peer, the rates count sweeps alone: here
 * those after a burn-in that warms the JVM. {@code wholeFitSeconds} adds the burn-in, the starting
 * values and the diagnostics. The effective draws are the fewest over the impact vector.
 */
public final class GibbsSpeed {
  private static final int BURN_IN = 500;
  private static final String[] OBSERVED = {
    "S&P 500", "VXOCLSx", "FEDFUNDS", "CES3000000008", "CPIAUCSL", "AWHMAN", "MANEMP", "IPMANSICS"
  };
  private static final String[] ANCHORS = {"HOUST", "CUSR0000SAC"};
  private static final Period START = Period.parse("1962-07");
  private static final Period END = Period.parse("2015-06");
  private static final int SERIES = 128;

  private GibbsSpeed() {}

  public static void main(String[] args) {
    int draws = args.length > 0 ? Integer.parseInt(args[0]) : 3000;
    Panel panel = RealData.present() ? real() : simulated();
    Gibbs gibbs =
        Gibbs.builder(
                Specification.builder()
                    .means(MeanRule.SAMPLE)
                    .factors(2)
                    .lags(5)
                    .observed(OBSERVED)
                    .anchors(ANCHORS)
                    .build())
            .instrument(instrument(panel))
            .highRelevance(true)
            .chains(1)
            .burnIn(BURN_IN)
            .draws(draws)
            .seed(1)
            .build();
    long began = System.nanoTime();
    NavigableMap<Long, Long> clock = new TreeMap<>(Map.of(0L, began));
    Progress listener = (task, done, total) -> clock.put(done, System.nanoTime());
    FactorModel model = gibbs.fit(panel, Compute.builder().threads(1).progress(listener).build());
    double whole = (System.nanoTime() - began) / 1e9;
    Map.Entry<Long, Long> warm = clock.floorEntry((long) BURN_IN);
    long sweeps = clock.lastKey() - warm.getKey();
    double seconds = (clock.lastEntry().getValue() - warm.getValue()) / 1e9;

    Posterior posterior = Posterior.of(model);
    double effective = Double.POSITIVE_INFINITY;
    List<String> impacts = new ArrayList<>();
    for (String factor : model.factorNames()) {
      Summary summary = posterior.summary("impact[" + factor + "]");
      effective = Math.min(effective, summary.bulkEffectiveSize());
      double unit = panel.contains(factor) ? model.scale(factor) : 1;
      impacts.add(String.format(Locale.ROOT, "%.3f", summary.mean() / unit));
    }
    System.out.printf(
        Locale.ROOT,
        "{\"backend\": \"%s\", \"data\": \"%s\", \"series\": %d, \"periods\": %d, \"sweeps\": %d,"
            + " \"seconds\": %.3f, \"sweepsPerSecond\": %.2f, \"effectiveDraws\": %.1f,"
            + " \"effectiveDrawsPerSecond\": %.2f, \"wholeFitSeconds\": %.3f,"
            + " \"standardisedImpact\": %s}%n",
        model.backend(),
        RealData.present() ? "FRED-MD" : "simulated",
        panel.size(),
        panel.length(),
        sweeps,
        seconds,
        sweeps / seconds,
        effective,
        effective / draws * sweeps / seconds,
        whole,
        impacts);
  }

  private static Panel real() {
    return new PanelReader()
        .add(RealData.file("fred-md/2020-02.csv"))
        .transform("FEDFUNDS", Transformation.parse("1"))
        .transform("CES3000000008", Transformation.parse("5"))
        .transform("CPIAUCSL", Transformation.parse("5"))
        .start(START)
        .end(END)
        .read();
  }

  /** Series of the same names and shape, on two common autoregressions. */
  private static Panel simulated() {
    Random random = new Random(1);
    double[][] common = new double[START.until(END) + 1][2];
    for (int t = 1; t < common.length; t++) {
      double[] before = common[t - 1];
      Arrays.setAll(common[t], a -> 0.8 * before[a] + random.nextGaussian());
    }
    List<String> names = new ArrayList<>(List.of(ANCHORS));
    names.addAll(List.of(OBSERVED));
    IntStream.range(names.size(), SERIES).forEach(i -> names.add("X" + i));
    List<Series> series = new ArrayList<>();
    for (String name : names) {
      double angle = series.size();
      double[] values =
          Arrays.stream(common)
              .mapToDouble(
                  f -> Math.cos(angle) * f[0] + Math.sin(angle) * f[1] + random.nextGaussian())
              .toArray();
      series.add(Series.of(name, START, values));
    }
    return Panel.of(series);
  }

  /** The residual of an AR(2) of the volatility index. */
  private static Series instrument(Panel panel) {
    SimpleMatrix vxo = new SimpleMatrix(panel.values(panel.indexOf("VXOCLSx")));
    int n = vxo.getNumRows();
    SimpleMatrix lags =
        SimpleMatrix.ones(n - 2, 1).concatColumns(vxo.rows(1, n - 1), vxo.rows(0, n - 2));
    SimpleMatrix now = vxo.rows(2, n);
    return Series.of(
        "VXO_AR2", START.plus(2), Matrices.flat(now.minus(lags.mult(lags.solve(now)))));
  }
}
