package comove.statespace.internal.fits;

/**
 * Which parameters are estimated. All others are zero, but for the loading of 1 that a series has
 * on the factor that it is.
 *
 * @param freeLoadings N × d; slow series and blocks lack some, and a series that is a factor all
 * @param freeMeans for each series, whether it estimates its mean; never for a factor
 * @param block for each factor, the number of its VAR; different VARs are independent
 * @param lags for each factor, the order of its VAR: at most p, and the same throughout a block
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record Zeros(boolean[] freeLoadings, boolean[] freeMeans, int[] block, int[] lags) {
  /** Whether an entry of the k × kp transition is estimated. */
  public boolean freeTransition(int row, int column) {
    return block[row] == block[column % block.length] && column / block.length < lags[row];
  }
}
