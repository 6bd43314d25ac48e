package comove.statespace.internal;

import java.util.Arrays;
import java.util.BitSet;

/** A {@link Measurement}'s weights for each period of the path. Equal tables are equal. */
final class Windows {
  static final Windows UNWEIGHTED = new Windows(new double[][] {{1}});

  /** A row for each period, or one row for all. */
  private final double[][] table;

  private Windows(double[][] table) {
    this.table = table;
  }

  static Windows of(Measurement measurement, int lead, int periods) {
    if (measurement.fixed() && isUnit(measurement.weights())) {
      return UNWEIGHTED;
    }
    double[][] table = new double[measurement.fixed() ? 1 : periods][];
    Arrays.setAll(table, t -> t < lead ? measurement.weights() : measurement.weights(t - lead));
    return new Windows(table);
  }

  private static boolean isUnit(double[] weights) {
    return weights.length == 1 && weights[0] == 1;
  }

  boolean fixed() {
    return table.length == 1;
  }

  double[] at(int t) {
    return table[fixed() ? 0 : t];
  }

  /** The first period of the window that ends in t. */
  int start(int t) {
    return t - at(t).length + 1;
  }

  /** Whether an observation in one of these periods is anything but that period's latent value. */
  boolean aggregates(BitSet periods) {
    return fixed() ? !isUnit(table[0]) : periods.stream().anyMatch(t -> !isUnit(table[t]));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Windows that && Arrays.deepEquals(table, that.table);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(table);
  }
}
