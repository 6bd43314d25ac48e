package comove.statespace.internal.fits;

import java.io.Serializable;

/**
 * How a replication's errors are drawn; {@link PanelDraws} has the exact rules. Actual residuals
 * keep their heteroskedasticity, their correlation within a block of periods, and their correlation
 * across the series of a cluster, which share their random numbers.
 *
 * @param residuals N × T, of the observations, so after any weights; finite wherever the scheme can
 *     read them for an observation. Empty for Gaussian errors.
 * @param cluster for each series, a number from 0; all zero keeps whole cross-sections together
 * @param length the periods in a block, from 1 to T; a multiple of the stride
 * @param stride moving blocks start at its multiples, so that a quarter's end falls on another's
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Errors(Scheme scheme, double[] residuals, int[] cluster, int length, int stride)
    implements Serializable {
  /** Errors from the fitted processes. */
  public static final Errors GAUSSIAN =
      new Errors(Scheme.GAUSSIAN, new double[0], new int[0], 1, 1);

  /** A GPU takes the ordinal. */
  public enum Scheme {
    /** Independent stationary Gaussian AR(1) processes, with the original's α and σ². */
    GAUSSIAN,
    /** Each observation's own residual, with a random sign for each block. Any pattern will do. */
    WILD,
    /** Overlapping blocks of residuals, drawn with replacement. The caller fills the holes. */
    BLOCKS
  }

  public Errors {
    if (length < 1 || stride < 1 || length % stride != 0) {
      throw new IllegalArgumentException(
          "no blocks have the length %d and the stride %d".formatted(length, stride));
    }
  }
}
