package comove.simulate.internal;

import static comove.simulate.internal.FactorProcess.START;

import comove.backend.internal.random.Streams;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Series;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.PermutationSampler;

/**
 * The Monte Carlo design of Bańbura and Modugno (2010), section 3. The monthly series are X1, X2,
 * …. One seed and replication give the same complete data for every pattern of missing values.
 *
 * @param missing the share of all cells that is deleted at random
 * @param raggedEdge the paper's horizon h: the first fifth of the series lack the last h periods,
 *     the second fifth the last h − 1, and so on
 */
public record BanburaModugnoDesign(FactorProcess process, double missing, int raggedEdge)
    implements Serializable {
  private static final double MOST_MISSING = 0.9;
  private static final int STEPS = 5;

  /** A panel, and the draw that it was cut from. */
  public record Sample(Panel panel, FactorProcess.Draw truth) {}

  public BanburaModugnoDesign {
    if (!(missing >= 0 && missing <= MOST_MISSING)) {
      throw new InputException("the share missing must be from 0 to 0.9, not " + missing);
    }
    if (raggedEdge < 0 || raggedEdge >= STEPS) {
      throw new InputException("the ragged edge must be from 0 to 4 periods, not " + raggedEdge);
    }
  }

  public Sample simulate(long seed, int replication) {
    UniformRandomProvider random = Streams.of(seed, 0, replication);
    FactorProcess.Draw truth = process.draw(process.loadings(random), random);
    int series = process.series();
    int periods = process.periods();
    double[][] values = Matrices.copy(truth.values());
    int holes = (int) Math.round(missing * series * periods);
    if (holes > 0) {
      for (int cell : new PermutationSampler(random, series * periods, holes).sample()) {
        values[cell / periods][cell % periods] = Double.NaN;
      }
    }
    for (int i = 0; i < series; i++) {
      int delay = Math.max(0, raggedEdge - i * STEPS / series);
      Arrays.fill(values[i], periods - delay, periods, Double.NaN);
    }
    Panel panel =
        Panel.of(
            IntStream.range(0, series)
                .mapToObj(i -> Series.of("X" + (i + 1), START, values[i]))
                .toList());
    return new Sample(
        panel.length() == periods ? panel : panel.window(START, START.plus(periods - 1)), truth);
  }
}
