package comove.backend.internal.bootstrap;

import static comove.backend.internal.bootstrap.LanePaths.TILE_ROWS;

import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One computation of bands on the host.
 *
 * <p>Aggregation and cumulation commute with projection, so they are applied to the few variables,
 * once for all the series that share them. Series are then projected a few at a time and one
 * horizon at a time, while that horizon's responses are in cache.
 */
final class HostBands {
  /** Series in a unit of work. */
  private static final int UNIT = 32;

  private final Kernels kernels;
  private final Workers workers;
  private final Replications replications;
  private final BandRequest request;
  private final double[] probabilities;
  private final double[][] loadings;
  private final int k;
  private final int horizons;
  private final int[] kept;
  private final double[] quantiles;
  private final Meter meter;

  /** Aggregated and cumulated responses, [horizon][variable][kept replication]. */
  private final double[] filtered;

  /** The row length of {@link #filtered}, with no scalar tail. */
  private final int stride;

  HostBands(
      Kernels kernels,
      Workers workers,
      Replications replications,
      BandRequest request,
      Progress progress) {
    this.kernels = kernels;
    this.workers = workers;
    this.replications = replications;
    this.request = request;
    k = replications.variables();
    request.checkVariables(k);
    horizons = replications.horizon() + 1;
    probabilities = request.probabilities();
    loadings = request.series().stream().map(Projection::loadings).toArray(double[][]::new);
    kept = replications.keptBy(request);
    stride = Kernels.padded(kept.length);
    filtered = new double[Replications.length(replications.horizon(), k, stride)];
    long cells = (long) loadings.length * horizons;
    quantiles = new double[Checks.length("the bands", cells * probabilities.length)];
    meter = new Meter(progress, "bands", cells);
  }

  Bands compute() {
    BandRequest.LoadingDraws draws = request.loadingDraws();
    for (List<Integer> group : groups()) {
      workers.forEach(k, variable -> filter(request.series().get(group.get(0)), variable));
      if (draws == null) {
        int units = (group.size() - 1) / UNIT + 1;
        workers.forEach(
            horizons * units,
            Worker::new,
            (worker, unit) -> {
              int from = unit % units * UNIT;
              worker.fixed(group.subList(from, Math.min(group.size(), from + UNIT)), unit / units);
            });
      } else {
        workers.forEach(
            group.size(), Worker::new, (worker, unit) -> worker.drawn(group.get(unit), draws));
      }
    }
    return new Bands(horizons - 1, probabilities.length, quantiles, replications.tally());
  }

  /** The series' numbers, gathered by filter and number of loadings. */
  private List<List<Integer>> groups() {
    List<Projection> series = request.series();
    List<List<Integer>> groups = new ArrayList<>();
    for (int s = 0; s < series.size(); s++) {
      int found = 0;
      for (; found < groups.size(); found++) {
        int other = groups.get(found).get(0);
        if (series.get(s).sameFilter(series.get(other))
            && loadings[s].length == loadings[other].length) {
          break;
        }
      }
      if (found == groups.size()) {
        groups.add(new ArrayList<>());
      }
      groups.get(found).add(s);
    }
    return groups;
  }

  private void filter(Projection projection, int variable) {
    double[] weights = projection.weights();
    double[] responses = replications.responses();
    for (int h = 0; h < horizons; h++) {
      int out = row(h, variable);
      Arrays.fill(filtered, out, out + stride, 0);
      for (int s = 0; s < weights.length && s <= h; s++) {
        int from = ((h - s) * k + variable) * replications.count();
        for (int r = 0; r < kept.length; r++) {
          filtered[out + r] += weights[s] * responses[from + kept[r]];
        }
      }
    }
    for (int pass = 0; pass < projection.cumulations(); pass++) {
      for (int h = 1; h < horizons; h++) {
        kernels.axpy(stride, 1, filtered, row(h - 1, variable), filtered, row(h, variable));
      }
    }
  }

  private int row(int horizon, int variable) {
    return (horizon * k + variable) * stride;
  }

  /** One thread's workspace. */
  private final class Worker {
    private final Quantiles selection = new Quantiles(kept.length, probabilities);
    private final double[] projected = new double[TILE_ROWS * stride];

    /** One horizon of some series with fixed loadings. */
    void fixed(List<Integer> series, int h) {
      int length = loadings[series.get(0)].length;
      double[] tile = new double[TILE_ROWS * length];
      for (int from = 0; from < series.size(); from += TILE_ROWS) {
        int rows = Math.min(TILE_ROWS, series.size() - from);
        for (int i = 0; i < rows; i++) {
          System.arraycopy(loadings[series.get(from + i)], 0, tile, i * length, length);
        }
        Arrays.fill(projected, 0, rows * stride, 0);
        for (int lag = 0; lag < length / k && lag <= h; lag++) {
          kernels.multiplyAdd(
              rows,
              stride,
              k,
              1,
              tile,
              lag * k,
              length,
              1,
              filtered,
              row(h - lag, 0),
              stride,
              projected,
              0,
              stride);
        }
        for (int i = 0; i < rows; i++) {
          select(i * stride, series.get(from + i), h);
        }
      }
      meter.advance(series.size());
    }

    /** Every horizon of one series whose loadings differ by replication. */
    void drawn(int series, BandRequest.LoadingDraws draws) {
      int length = loadings[series].length;
      double[] drawn = keptLoadings(draws.of(series), length, series);
      for (int h = 0; h < horizons; h++) {
        Arrays.fill(projected, 0, stride, 0);
        for (int j = 0; j < length && j / k <= h; j++) {
          int from = row(h - j / k, j % k);
          for (int r = 0; r < kept.length; r++) {
            projected[r] += drawn[j * kept.length + r] * filtered[from + r];
          }
        }
        select(0, series, h);
      }
      meter.advance(horizons);
    }

    private double[] keptLoadings(double[] all, int length, int series) {
      int count = replications.count();
      String name = "the drawn loadings of series " + series;
      Checks.require(
          all.length == (long) length * count, name + " must be " + length + " by " + count);
      double[] drawn = new double[length * kept.length];
      for (int j = 0; j < length; j++) {
        for (int r = 0; r < kept.length; r++) {
          drawn[j * kept.length + r] = all[j * count + kept[r]];
        }
      }
      return Checks.finite(name, drawn);
    }

    private void select(int at, int series, int h) {
      selection.select(projected, at, quantiles, (series * horizons + h) * probabilities.length);
    }
  }
}
