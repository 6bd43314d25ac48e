package comove.cuda.internal;

import comove.backend.NumericalException;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.statespace.internal.PanelWorkspace;
import comove.statespace.internal.SeriesRegressions;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import jcuda.driver.CUdeviceptr;

/**
 * Streams series through the starting kernels of series.cu, as many at a time as fit. No result
 * depends on the other series of its batch.
 */
final class CudaRegressions implements SeriesRegressions {
  private static final Kernel MOMENTS = new Kernel("series.cu", "startingMoments");
  private static final Kernel SLOPES = new Kernel("series.cu", "startingSlopes");
  private static final Kernel RESIDUALS = new Kernel("series.cu", "startingResiduals");

  // What follows the slopes in a row of results: the kernels' Result.
  private static final int SQUARES = 0;
  private static final int LAGGED = 1;
  private static final int COUNT = 2;
  private static final int RESULTS = 3;

  private final Device device;
  private final Kernels kernels;

  CudaRegressions(Device device, Kernels kernels) {
    this.device = device;
    this.kernels = kernels;
  }

  @Override
  public void fit(
      double[][] factors,
      int count,
      IntFunction<double[]> values,
      IntFunction<int[]> free,
      ObjIntConsumer<Result> results) {
    if (count == 0) {
      return;
    }
    int k = factors.length;
    int periods = factors[0].length;
    double[] byPeriod = new double[Math.multiplyExact(periods, k)];
    Arrays.setAll(byPeriod, at -> factors[at % k][at / k]);
    try (Arena arena = new Arena(device)) {
      Design design =
          new Design(
              periods,
              k,
              arena.copyOf(byPeriod),
              arena.copyOf(SeriesRegressions.ridged(kernels, factors)),
              arena.copyOf(new int[] {0, 1}));
      long cells = periods + 2L * design.length() + 2L * (k + RESULTS);
      int most = device.fitting(cells, (int) Math.min(count, PanelWorkspace.MOST_CELLS / cells));
      for (int first = 0; first < count; first += most) {
        Workers.checkInterrupt();
        int from = first;
        int size = Math.min(most, count - first);
        double[] rows = batch(design, size, i -> values.apply(from + i), i -> free.apply(from + i));
        for (int i = 0; i < size; i++) {
          results.accept(result(rows, i * (k + RESULTS), k), first + i);
        }
      }
    }
  }

  /** What all the regressions share, under the kernels' names. */
  private record Design(
      int periods, int k, CUdeviceptr factors, CUdeviceptr ridged, CUdeviceptr single) {
    int length() {
      return (k + 1) * (k + 2) / 2;
    }
  }

  private double[] batch(
      Design design, int count, IntFunction<double[]> values, IntFunction<int[]> free) {
    int periods = design.periods;
    int k = design.k;
    int[] batch = {count, periods, k};
    long entries = (long) count * design.length();
    double[] rows = new double[count * (k + RESULTS)];
    Choices choices = new Choices(count, k);
    for (int i = 0; i < count; i++) {
      choices.choose(i, free.apply(i), /* constant= */ false);
    }
    try (Arena arena = new Arena(device)) {
      CUdeviceptr x = arena.doubles((long) count * periods);
      CUdeviceptr sums = arena.doubles(entries);
      CUdeviceptr results = arena.doubles(rows.length);
      PanelTables.uploadRows(device, count, periods, values, x);
      PacedGrid.ofThreads(device, entries, 4.0 * periods)
          .launch(MOMENTS, batch, x, design.factors, design.ridged, sums);
      PacedGrid.ofThreads(device, count, design.length() * (k + 50.0))
          .launch(
              SLOPES,
              batch,
              design.single,
              arena.copyOf(choices.rows),
              arena.copyOf(choices.flags()),
              sums,
              arena.doubles(entries + count),
              results);
      PacedGrid.ofBlocks(device, count, Device.threadsFor(periods / 4), 4.0 * periods * (k + 2), 30)
          .launch(RESIDUALS, batch, x, design.factors, results);
      device.download(results, rows);
    }
    return rows;
  }

  private static Result result(double[] rows, int at, int k) {
    if (rows[at + k + SQUARES] == CudaPanel.COLLINEAR) {
      throw new NumericalException("the factors' moment matrix is not positive definite");
    }
    return new Result(
        Arrays.copyOfRange(rows, at, at + k),
        rows[at + k + SQUARES],
        rows[at + k + LAGGED],
        (int) rows[at + k + COUNT]);
  }
}
