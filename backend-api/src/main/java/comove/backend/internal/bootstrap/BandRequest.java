package comove.backend.internal.bootstrap;

import static comove.backend.internal.bootstrap.Checks.require;

import comove.backend.NumericalException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which quantiles of which series are wanted. Failed replications never enter them; explosive ones
 * do unless {@link #withoutExplosive()} says otherwise.
 */
public final class BandRequest {
  /** Loadings that differ by replication, made one series at a time so that few are in memory. */
  @FunctionalInterface
  public interface LoadingDraws {
    /**
     * Called at most once for each series, from any thread.
     *
     * @return [loading][replication], flat, in the place of the series' own loadings and as many;
     *     finite in every replication that enters the bands
     */
    double[] of(int series);
  }

  private final List<Projection> series;
  private final double[] probabilities;
  private final boolean keepsExplosive;
  private final @Nullable LoadingDraws loadingDraws;

  private BandRequest(
      List<Projection> series,
      double[] probabilities,
      boolean keepsExplosive,
      @Nullable LoadingDraws loadingDraws) {
    this.series = series;
    this.probabilities = probabilities;
    this.keepsExplosive = keepsExplosive;
    this.loadingDraws = loadingDraws;
  }

  /** Quantiles of Hyndman and Fan's type 7, the default of R and NumPy, in any order. */
  public static BandRequest of(List<Projection> series, double... probabilities) {
    for (double probability : probabilities) {
      require(
          probability >= 0 && probability <= 1,
          "a probability must be from 0 to 1, not " + probability);
    }
    return new BandRequest(List.copyOf(series), probabilities.clone(), true, null);
  }

  public BandRequest withoutExplosive() {
    return new BandRequest(series, probabilities, false, loadingDraws);
  }

  public BandRequest withLoadingDraws(LoadingDraws draws) {
    return new BandRequest(series, probabilities, keepsExplosive, draws);
  }

  public List<Projection> series() {
    return series;
  }

  public double[] probabilities() {
    return probabilities.clone();
  }

  /** Whether a replication with this status enters the quantiles. */
  public boolean keeps(Status status) {
    return status == Status.OK || (status == Status.EXPLOSIVE && keepsExplosive);
  }

  /**
   * The replications that enter the quantiles.
   *
   * @throws NumericalException if there is none
   */
  public int[] kept(Status[] statuses) {
    int[] kept = IntStream.range(0, statuses.length).filter(r -> keeps(statuses[r])).toArray();
    if (kept.length == 0) {
      Tally tally = Tally.of(statuses);
      throw new NumericalException(
          "no replication is left for the bands: %d failed and %d are explosive"
              .formatted(tally.failed(), tally.explosive()));
    }
    return kept;
  }

  public @Nullable LoadingDraws loadingDraws() {
    return loadingDraws;
  }

  /** Throws unless every series has loadings on whole lags of this many variables. */
  public void checkVariables(int variables) {
    for (Projection one : series) {
      int length = one.loadings().length;
      require(length % variables == 0, length + " loadings do not fit " + variables + " variables");
    }
  }
}
