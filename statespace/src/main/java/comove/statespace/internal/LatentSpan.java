package comove.statespace.internal;

/**
 * The variables of an aggregated series: its latent values, less their means, from the start of its
 * first window to its last observation.
 */
public record LatentSpan(int series, int first, int end, int firstVariable) {
  boolean covers(int t) {
    return t >= first && t < end;
  }

  int variable(int t) {
    return firstVariable + t - first;
  }
}
