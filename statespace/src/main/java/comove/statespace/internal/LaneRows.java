package comove.statespace.internal;

import static comove.backend.internal.Kernels.LANE_TILE;
import static comove.backend.internal.Kernels.WIDTH;

import comove.backend.internal.Kernels;
import comove.statespace.internal.band.Band;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The map between a {@link LanePlan}'s kin and its band. Wherever the missing pattern repeats, so
 * do the band's rows of tiles. Each distinct row is worked out once, in a table, and then copied.
 */
final class LaneRows {
  /** A kin's share in an entry, which counts from the start of its row. */
  private record Item(int kin, int entry, double weight, boolean diagonal) {}

  private record Row(int length, List<Item> items) {}

  private final Band band;
  private final LaneMap precision = new LaneMap();
  private final LaneMap covariances = new LaneMap();

  /** Where each row of tiles is in the table. */
  private final int[] places;

  private int length;

  /** Collects the entries of the band. */
  static final class Builder {
    private final Band band;
    private final List<List<Item>> rows;

    Builder(Band band) {
      this.band = band;
      rows = Stream.<List<Item>>generate(ArrayList::new).limit(band.tiles()).toList();
    }

    /** A slot of this kin has the term {@code weight x[i] x[j]} in the unknowns. */
    void add(int kin, double weight, int i, int j) {
      int row = Math.max(i, j) / LANE_TILE;
      rows.get(row).add(new Item(kin, band.address(i, j) - start(band, row), weight, i == j));
    }

    LaneRows build() {
      return new LaneRows(band, rows);
    }
  }

  private LaneRows(Band band, List<List<Item>> rows) {
    this.band = band;
    places = new int[rows.size()];
    Map<Row, Integer> known = new HashMap<>();
    for (int row = 0; row < places.length; row++) {
      places[row] = known.computeIfAbsent(new Row(length(row), rows.get(row)), this::append);
    }
  }

  private int append(Row row) {
    int place = length;
    for (Item item : row.items) {
      covariances.add(item.kin, item.weight, place + item.entry);
      precision.add(place + item.entry, item.diagonal ? item.weight : item.weight / 2, item.kin);
    }
    length += row.length;
    return place;
  }

  private static int start(Band band, int row) {
    return band.tile(row, band.first(row));
  }

  private int length(int row) {
    return band.tile(row, row + 1) - start(band, row);
  }

  /** Workspace for the methods below. */
  double[] newTable() {
    return new double[length * WIDTH];
  }

  /** Overwrites the band's entries with {@code K = M'VM}, from the kin's coefficients. */
  void setPrecision(Kernels kernels, double[] kin, double[] table, double[] entries) {
    Arrays.fill(table, 0);
    precision.apply(kernels, kin, table);
    for (int row = 0; row < places.length; row++) {
      System.arraycopy(
          table, places[row] * WIDTH, entries, start(band, row) * WIDTH, length(row) * WIDTH);
    }
  }

  /** Adds {@code M K⁻¹ M'}, summed over each kin, from the entries of K⁻¹. */
  void addCovariances(Kernels kernels, double[] entries, double[] table, double[] kin) {
    Arrays.fill(table, 0);
    for (int row = 0; row < places.length; row++) {
      kernels.axpy(
          length(row) * WIDTH, 1, entries, start(band, row) * WIDTH, table, places[row] * WIDTH);
    }
    covariances.apply(kernels, table, kin);
  }
}
