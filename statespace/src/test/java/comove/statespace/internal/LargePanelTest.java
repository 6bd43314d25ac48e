package comove.statespace.internal;

import static comove.statespace.internal.FactorSmootherTest.CPU;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.statespace.internal.FactorSmoother.Detail;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The passes that only a panel beyond the cache takes, against those of a small one. */
class LargePanelTest {
  private static final int PERIODS = 150;
  private static final int FACTORS = 3;
  private static final FactorShape SHAPE = new FactorShape(FACTORS, 1, 0, true);

  /** So many copies of each series, with as many times its variance, tell as much as it does. */
  private record Holes(int distinct, int copies, boolean rereads) implements FactorPanel {
    @Override
    public int periods() {
      return PERIODS;
    }

    @Override
    public int size() {
      return distinct * copies;
    }

    @Override
    public Measurement measurement(int series) {
      return Measurement.exact(1);
    }

    @Override
    public boolean rereads(int series) {
      return rereads && series % 5 > 0;
    }

    /** Late starts, ragged ends, a few sparse series, and periods that none has. */
    @Override
    public double[] values(int series) {
      SplittableRandom random = new SplittableRandom(series % distinct);
      int first = random.nextInt(4) == 0 ? random.nextInt(40) : 0;
      int end = PERIODS - 3 - random.nextInt(4);
      double holes = random.nextInt(10) == 0 ? 0.6 : 0.1;
      double[] values = new double[PERIODS];
      for (int t = 0; t < PERIODS; t++) {
        boolean missing = t < first || t >= end || t == 70 || t == 72;
        values[t] = missing || random.nextDouble() < holes ? Double.NaN : random.nextDouble(-1, 2);
      }
      return values;
    }

    FactorParameters parameters() {
      double[] transition = {0.5, 0.1, 0, 0, 0.4, 0.1, 0.1, 0, 0.3};
      double[] covariance = {1, 0, 0, 0, 1, 0, 0, 0, 1};
      return new FactorParameters(
              Dynamics.stationary(Kernels.of(CPU), FACTORS, transition, covariance),
              draw(1, FACTORS, -0.1, 0.1),
              draw(2, 1, -0.8, 0.9),
              Arrays.stream(draw(3, 1, 0.2, 1)).map(variance -> copies * variance).toArray())
          .with(new Means(draw(4, 1, -0.3, 0.3), null));
    }

    private double[] draw(int seed, int each, double from, double to) {
      double[] own =
          new SplittableRandom(-seed).doubles((long) distinct * each, from, to).toArray();
      return IntStream.range(0, size() * each).mapToDouble(i -> own[i % own.length]).toArray();
    }
  }

  /** The factors' path, then the last estimate of some series, then those series' moments. */
  private static double[] results(Holes panel) {
    try (var smoother = new FactorSmoother(CPU, SHAPE, panel)) {
      FactorPosterior posterior = smoother.smooth(panel.parameters(), Detail.COVARIANCES);
      Estimates estimates = posterior.estimates();
      Map<Integer, double[]> sums = new ConcurrentHashMap<>();
      posterior.forEachSeries(
          () ->
              moments -> {
                if (moments.series() % 7 == 0) {
                  int length = moments.at(moments.classes(), 0);
                  sums.put(moments.series(), Arrays.copyOf(moments.sums(), length));
                }
              });
      var all = DoubleStream.builder();
      Arrays.stream(posterior.mean().factors()).forEach(all);
      for (int i = 0; i < panel.distinct; i += 7) {
        all.add(estimates.mean(estimates.series(i, PERIODS - 1)));
        Arrays.stream(sums.get(i)).forEach(all);
      }
      return all.build().toArray();
    }
  }

  private static SeriesGroup group(Holes panel, int from, int to) {
    return new SeriesGroup(
        SHAPE,
        PERIODS,
        IntStream.range(from, to)
            .mapToObj(
                i -> {
                  BitSet observed = Constraints.observed(panel.values(i));
                  return new SeriesGroup.Member(i, observed, panel.values(i));
                })
            .toList());
  }

  private static double[] products(Holes panel, SeriesGroup group) {
    double[] z =
        new SplittableRandom(9).doubles((long) PERIODS * group.regressorStride()).toArray();
    double[] products = new double[group.classOffset(group.size()) * SHAPE.blocks() * FACTORS];
    new HostPanel(group, Kernels.of(CPU), Workers.of(1))
        .crossProducts(panel.parameters(), z, products);
    return products;
  }

  @Test
  void sumsByWayOfTheHolesAreThoseOverThePeriods() {
    Holes panel = new Holes(1800, 1, false);
    SeriesGroup group = group(panel, 0, panel.size());
    assertThat(IntStream.range(0, group.size()).filter(group::scattered).count())
        .isBetween(1000L, 1700L);
    // Series that share their holes go by the periods.
    assertArrayEquals(results(new Holes(1800, 2, false)), results(panel), 1e-10);
    double[] few = products(panel, group(panel, 0, 300));
    assertArrayEquals(few, Arrays.copyOf(products(panel, group), few.length), 1e-11);
  }

  /** The deviance of some members, one in eleven of them latent, and then their linear term. */
  private static double[] passes(Holes panel, boolean autoregressive, int from, int to) {
    List<SeriesGroup.Member> members = new ArrayList<>();
    for (int i = from; i < to; i++) {
      double[] values = panel.values(i);
      BitSet observed = Constraints.observed(values);
      members.add(new SeriesGroup.Member(i, observed, i % 11 == 0 ? null : values));
    }
    var group = new SeriesGroup(new FactorShape(FACTORS, 1, 0, autoregressive), PERIODS, members);
    assertThat(group.large()).isEqualTo(to - from == panel.size());
    var resident = new HostPanel(group, Kernels.of(CPU), Workers.of(1));
    double[] linear = new double[PERIODS * group.regressorStride()];
    resident.collapse(panel.parameters(), new double[group.links() * group.linkStride()], linear);
    double[] z = new SplittableRandom(9).doubles(linear.length).toArray();
    double deviance = resident.deviance(panel.parameters(), z) / panel.size();
    return DoubleStream.concat(DoubleStream.of(deviance), Arrays.stream(linear)).toArray();
  }

  @Test
  void aLargeGroupSumsToWhatItsHalvesDo() {
    Holes panel = new Holes(1803, 1, false);
    for (boolean autoregressive : new boolean[] {false, true}) {
      double[] sum = passes(panel, autoregressive, 0, 900);
      double[] rest = passes(panel, autoregressive, 900, panel.size());
      Arrays.setAll(sum, at -> sum[at] + rest[at]);
      assertArrayEquals(sum, passes(panel, autoregressive, 0, panel.size()), 1e-10);
    }
  }

  @Test
  @Tag("slow")
  void rereadingThePanelChangesNoBit() {
    Holes panel = new Holes(14_000, 1, true);
    assertThat(FactorSmoother.rereads(SHAPE, panel, 1)).isTrue();
    assertArrayEquals(results(new Holes(14_000, 1, false)), results(panel));
  }
}
