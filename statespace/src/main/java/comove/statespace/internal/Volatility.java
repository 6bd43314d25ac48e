package comove.statespace.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Variances that change by period of the path. They change the band's values and not its shape.
 *
 * @param factors null, or a k × k innovation covariance for each period, in place of the VAR's own.
 *     The first p periods have no innovation, and theirs are not read.
 * @param errors null, or for each series null or a positive multiple of its σ² for each period. An
 *     error starts as if the first period's multiple had always held.
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Volatility(double @Nullable [] factors, double @Nullable [] @Nullable [] errors) {
  public static final Volatility CONSTANT = new Volatility(null, null);

  /** The multiples of one series' σ², or null if it is constant. */
  public double @Nullable [] scales(int series) {
    return errors == null ? null : errors[series];
  }

  void check(int k, int series, int periods) {
    if ((factors != null && factors.length != periods * k * k)
        || (errors != null && errors.length != series)) {
      throw new IllegalArgumentException(
          "the variances are not those of %d factors and %d series over the path's %d periods"
              .formatted(k, series, periods));
    }
    for (int i = 0; errors != null && i < series; i++) {
      double[] scales = scales(i);
      if (scales != null
          && (scales.length != periods
              || !Arrays.stream(scales).allMatch(x -> x > 0 && Double.isFinite(x)))) {
        throw new IllegalArgumentException(
            "series %d needs a positive variance in each of the path's %d periods"
                .formatted(i, periods));
      }
    }
  }
}
