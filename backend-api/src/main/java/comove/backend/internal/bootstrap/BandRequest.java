package comove.backend.internal.bootstrap;

import static comove.backend.internal.bootstrap.Checks.require;

import comove.backend.NumericalException;
import java.util.Arrays;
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
     * Called once for each series of a computation, from any thread.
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
  private final Disturbance disturbance;

  private BandRequest(
      List<Projection> series,
      double[] probabilities,
      boolean keepsExplosive,
      @Nullable LoadingDraws loadingDraws,
      Disturbance disturbance) {
    this.series = series;
    this.probabilities = probabilities;
    this.keepsExplosive = keepsExplosive;
    this.loadingDraws = loadingDraws;
    this.disturbance = disturbance;
  }

  /** Quantiles of Hyndman and Fan's type 7, the default of R and NumPy, in any order. */
  public static BandRequest of(List<Projection> series, double... probabilities) {
    for (double probability : probabilities) {
      require(
          probability >= 0 && probability <= 1,
          "a probability must be from 0 to 1, not " + probability);
    }
    return new BandRequest(
        List.copyOf(series), probabilities.clone(), true, null, Disturbance.NONE);
  }

  public BandRequest withoutExplosive() {
    return new BandRequest(series, probabilities, false, loadingDraws, disturbance);
  }

  public BandRequest withLoadingDraws(LoadingDraws draws) {
    return new BandRequest(series, probabilities, keepsExplosive, draws, disturbance);
  }

  /** This request, for responses with a further error. */
  public BandRequest with(Disturbance added) {
    return new BandRequest(series, probabilities, keepsExplosive, loadingDraws, added);
  }

  public Disturbance disturbance() {
    return disturbance;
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

  /**
   * A series' loadings in the replications that are kept, out of so many: a row for each loading,
   * padded with zeros to the stride.
   */
  public double[] keptLoadings(int which, int count, int[] kept, int stride) {
    double[] own = series.get(which).loadings();
    double[] drawn = new double[own.length * stride];
    if (loadingDraws == null) {
      for (int j = 0; j < own.length; j++) {
        Arrays.fill(drawn, j * stride, j * stride + kept.length, own[j]);
      }
      return drawn;
    }
    double[] all = loadingDraws.of(which);
    String name = "the drawn loadings of series " + which;
    require(
        all.length == (long) own.length * count, name + " must be " + own.length + " by " + count);
    for (int j = 0; j < own.length; j++) {
      if (kept.length == count) {
        System.arraycopy(all, j * count, drawn, j * stride, count);
      }
      for (int r = 0; kept.length < count && r < kept.length; r++) {
        drawn[j * stride + r] = all[j * count + kept[r]];
      }
    }
    for (double loading : drawn) {
      if (!Double.isFinite(loading)) {
        throw new IllegalArgumentException(name + " must be finite");
      }
    }
    return drawn;
  }

  /** Throws unless every series has loadings on whole lags of this many variables. */
  public void checkVariables(int variables) {
    for (Projection one : series) {
      int length = one.loadings().length;
      require(length % variables == 0, length + " loadings do not fit " + variables + " variables");
    }
  }
}
