package comove.cuda.internal;

import static comove.statespace.internal.band.Band.AREA;
import static comove.statespace.internal.band.Band.TILE;

import comove.backend.internal.Workers;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.band.BandSolver;
import comove.statespace.internal.band.BandSystem;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import jcuda.driver.CUdeviceptr;

/**
 * Solves as many band systems in one launch of band.cu as the device's free memory and pace allow.
 * A system that is too large for either goes to the host. So does one that comes alone: it is a
 * serial chain, which would keep one multiprocessor busy.
 */
final class CudaBandSolver implements BandSolver {
  private static final Kernel SOLVE = new Kernel("band.cu", "solveBands");

  /** The kernel's {@code kBandWorkspace}. */
  static final int FIXED_SHARED = AREA + 2 * TILE;

  private static final int PLACE_FIELDS = 4;

  private final Device device;
  private final BandSolver host;

  CudaBandSolver(Device device, BandSolver host) {
    this.device = device;
    this.host = host;
  }

  @Override
  public void solve(List<BandSystem> systems, boolean invert) {
    if (systems.size() == 1) {
      host.solve(systems, invert);
      return;
    }
    long budget = device.availableBytes() / 2;
    List<BandSystem> batch = new ArrayList<>();
    List<BandSystem> oversized = new ArrayList<>();
    long bytes = 0;
    double longest = 0;
    for (BandSystem system : systems) {
      // The matrix, its inverse, and a panel that is never larger than either.
      long needed = (3L * system.matrix().length + system.vector().length) * Double.BYTES;
      double seconds = seconds(system.band());
      if (needed > budget || !device.pace().allows(seconds)) {
        oversized.add(system);
        continue;
      }
      longest = Math.max(longest, seconds);
      if (bytes + needed > budget
          || device.pace().blocks(longest, batch.size() + 1) <= batch.size()) {
        solveTogether(batch, invert);
        batch.clear();
        bytes = 0;
      }
      batch.add(system);
      bytes += needed;
    }
    solveTogether(batch, invert);
    host.solve(oversized, invert);
  }

  /** The factor takes half a product for each pair of tiles in a column, and the inverse one. */
  private static double seconds(Band band) {
    double pairs =
        IntStream.range(0, band.tiles())
            .mapToDouble(j -> Math.pow(band.below(j).length + 1, 2))
            .sum();
    return Pace.seconds(3 * pairs * AREA * TILE, 20.0 * band.tiles());
  }

  private void solveTogether(List<BandSystem> batch, boolean invert) {
    if (batch.isEmpty()) {
      return;
    }
    Workers.checkInterrupt();
    Layout layout = new Layout(batch);
    boolean panelFits =
        (FIXED_SHARED + layout.tallestPanel) * (long) Double.BYTES <= device.sharedBytes();
    try (Arena arena = new Arena(device)) {
      CUdeviceptr matrices = arena.doubles(layout.matrices);
      CUdeviceptr vectors = arena.doubles(layout.vectors);
      CUdeviceptr inverses = arena.doubles(invert ? layout.matrices : 0);
      CUdeviceptr panels = arena.doubles(panelFits ? 0 : layout.panels);
      CUdeviceptr results = arena.doubles(batch.size());
      for (int s = 0; s < batch.size(); s++) {
        device.upload(batch.get(s).matrix(), Arena.at(matrices, layout.matrix(s)));
        device.upload(batch.get(s).vector(), Arena.at(vectors, layout.vector(s)));
      }
      device.launch(
          SOLVE,
          batch.size(),
          layout.tallestPanel > AREA ? Device.THREADS : AREA,
          FIXED_SHARED + (panelFits ? layout.tallestPanel : 0),
          arena.copyOf(layout.places),
          arena.copyOf(layout.bands),
          matrices,
          vectors,
          inverses,
          panels,
          results);
      double[] logDeterminants = new double[batch.size()];
      for (int s = 0; s < batch.size(); s++) {
        BandSystem system = batch.get(s);
        device.fetch(Arena.at(matrices, layout.matrix(s)), system.matrix());
        device.fetch(Arena.at(vectors, layout.vector(s)), system.vector());
        if (invert) {
          device.fetch(Arena.at(inverses, layout.matrix(s)), system.inverse());
        }
      }
      device.download(results, logDeterminants);
      for (int s = 0; s < batch.size(); s++) {
        batch.get(s).setLogDeterminant(logDeterminants[s]);
      }
    }
  }

  /** The kernel's {@code Place} for each system, and one table for each distinct band. */
  private static final class Layout {
    final long[] places;
    final int[] bands;
    long matrices;
    long vectors;
    long panels;
    int tallestPanel;

    Layout(List<BandSystem> batch) {
      places = new long[batch.size() * PLACE_FIELDS];
      IdentityHashMap<Band, Long> starts = new IdentityHashMap<>();
      IntStream.Builder tables = IntStream.builder();
      long tableLength = 0;
      int at = 0;
      for (BandSystem system : batch) {
        Band band = system.band();
        if (starts.putIfAbsent(band, tableLength) == null) {
          tableLength += describe(band, tables);
        }
        places[at++] = matrices;
        places[at++] = vectors;
        places[at++] = starts.getOrDefault(band, 0L);
        places[at++] = panels;
        int panel = AREA * tallest(band);
        matrices += system.matrix().length;
        vectors += system.vector().length;
        panels += panel;
        tallestPanel = Math.max(tallestPanel, panel);
      }
      bands = tables.build().toArray();
    }

    long matrix(int system) {
      return places[system * PLACE_FIELDS];
    }

    long vector(int system) {
      return places[system * PLACE_FIELDS + 1];
    }
  }

  /** Appends the table that the kernel's {@code Column} reads, and returns its length. */
  static int describe(Band band, IntStream.Builder table) {
    int tiles = band.tiles();
    table.add(tiles);
    for (int row = 0; row < tiles; row++) {
      table.add(band.tile(row, 0));
    }
    int listed = 0;
    table.add(0);
    for (int column = 0; column < tiles; column++) {
      listed += band.below(column).length;
      table.add(listed);
    }
    for (int column = 0; column < tiles; column++) {
      IntStream.of(band.below(column)).forEach(table);
    }
    return 2 + 2 * tiles + listed;
  }

  /** The most tiles under the diagonal in any column. */
  static int tallest(Band band) {
    return IntStream.range(0, band.tiles()).map(j -> band.below(j).length).max().orElse(0);
  }
}
