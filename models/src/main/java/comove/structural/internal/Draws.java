package comove.structural.internal;

import java.io.Serializable;
import java.util.Optional;

/**
 * Versions of a fit's parameters, in its standardised units: the estimate itself, bootstrap
 * replications or posterior draws. Safe to share between threads; arrays must not be modified.
 */
public interface Draws {
  /**
   * The factors' VAR in one draw.
   *
   * @param transition k × kp: {@code [A₁ … Aₚ]}
   * @param instrumented any multiple of the instrumented shock's impact; empty without one
   */
  @SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
  record Var(double[] transition, double[] covariance, double[] instrumented)
      implements Serializable {
    /** The number of factors. */
    public int factors() {
      return (int) Math.round(Math.sqrt(covariance.length));
    }

    /** The factors' responses to an impact, by horizon from 0 and factor. */
    public double[][] responses(double[] impact, int horizon) {
      double[][] responses = new double[horizon + 1][impact.length];
      responses[0] = impact.clone();
      for (int h = 1; h <= horizon; h++) {
        addLags(responses, h, 1, responses[h]);
      }
      return responses;
    }

    /** Adds {@code sign Σ Aⱼ path[t − j]}, as far back as the path goes. */
    void addLags(double[][] path, int t, double sign, double[] out) {
      int k = out.length;
      int state = transition.length / k;
      for (int a = 0; a < k; a++) {
        double sum = 0;
        for (int lag = 0; lag < Math.min(state / k, t); lag++) {
          for (int b = 0; b < k; b++) {
            sum += transition[a * state + lag * k + b] * path[t - 1 - lag][b];
          }
        }
        out[a] += sign * sum;
      }
    }
  }

  int count();

  /** Absent if the draw failed; nothing else may then be asked of it. */
  Optional<Var> var(int draw);

  /**
   * The factors' responses, by horizon and factor, to the shock that these draws were made for;
   * empty unless they came with the draws.
   */
  default double[] traced(int draw) {
    return new double[0];
  }

  double[] loadings(int series, int draw);

  /** The variance of the innovation of a series' error. */
  double variance(int series, int draw);

  double ar(int series, int draw);

  /** Whether the draws differ in their VARs alone. */
  default boolean fixedLoadings() {
    return false;
  }
}
