package comove.backend.internal.random;

import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The standard normal deviates behind one draw of the simulation smoother. */
public final class PathNormals {
  /** Far from the streams that models count up from zero. */
  private static final int STREAM = Integer.MAX_VALUE - 1;

  private PathNormals() {}

  /** Writes the draw's first {@code count} deviates, from {@code out[at]} on. */
  public static void fill(long seed, int draw, int count, double[] out, int at) {
    var normal = ZigguratSampler.NormalizedGaussian.of(Streams.of(seed, STREAM, draw));
    for (int i = 0; i < count; i++) {
      out[at + i] = normal.sample();
    }
  }
}
