package comove.statespace.internal;

import comove.backend.internal.Kernels;

/** The precision matrix of one member's errors at its observed periods; a reusable workspace. */
final class ErrorLinks {
  private final SeriesGroup group;
  private final Kernels kernels;

  /** The quasi-difference of each period's dense link, or 0, and a 0 after the last. */
  private final double[] noise;

  /**
   * The {@linkplain SeriesGroup#gains gains}, if the member's variance changes; otherwise unset.
   */
  private double[] gains = new double[0];

  private boolean scaled;
  private int member;
  private double[] decay = new double[0];
  private double[] precision = new double[0];

  ErrorLinks(SeriesGroup group, Kernels kernels) {
    this.group = group;
    this.kernels = kernels;
    noise = new double[group.periods() + 1];
  }

  /** Turns this workspace to a member. */
  ErrorLinks of(int member, FactorParameters parameters) {
    this.member = member;
    int series = group.member(member).series();
    int[] gaps = group.pattern(member).gaps();
    if (decay.length < gaps.length) {
      decay = new double[gaps.length];
      precision = new double[gaps.length];
    }
    double ar = parameters.ar()[series];
    for (int c = 0; c < gaps.length; c++) {
      decay[c] = Gaps.decay(ar, gaps[c]);
      precision[c] = 1 / (parameters.variance()[series] * Gaps.spread(ar, gaps[c]));
    }
    scaled = parameters.volatility().scales(series) != null;
    if (scaled) {
      gains = gains.length > 0 ? gains : new double[group.periods()];
      group.gains(member, parameters, gains, 0);
    }
    return this;
  }

  double decay(int gapClass) {
    return decay[gapClass];
  }

  double precision(int gapClass) {
    return precision[gapClass];
  }

  /** The gain of the link that ends in t. */
  double gain(int t) {
    return scaled ? gains[t] : 1;
  }

  /** The logarithm of the determinant of the errors' covariance. */
  double logDeterminant() {
    int[] counts = group.pattern(member).counts();
    double sum = 0;
    for (int c = 0; c < counts.length; c++) {
      sum -= counts[c] * Math.log(precision[c]);
    }
    for (int t = 0; scaled && t < gains.length; t++) {
      sum -= Math.log(gains[t]);
    }
    return sum;
  }

  /** Overwrites a row with the precision matrix times x, which is NaN where it is missing. */
  void applyPrecision(double[] x, double[] out, int at) {
    LinkPattern pattern = group.pattern(member);
    differences(x, 0);
    for (int t = 0; scaled && t < gains.length; t++) {
      noise[t] *= gains[t];
    }
    kernels.filter(group.periods(), precision[0], -precision[0] * decay[0], -1, noise, 0, out, at);
    for (int s = 0; s < pattern.sparseLinks().length; s++) {
      int c = pattern.sparseClasses()[s];
      int t = group.linkPeriod(pattern.sparseLinks()[s]);
      int u = t - pattern.gaps()[c];
      double link = precision[c] * gain(t) * (x[t] - decay[c] * x[u]);
      out[at + t] += link;
      out[at + u] -= decay[c] * link;
    }
  }

  /** The quadratic form of the precision matrix in a row of errors, NaN where missing. */
  double squares(double[] e, int at) {
    LinkPattern pattern = group.pattern(member);
    differences(e, at);
    for (int t = 0; scaled && t < gains.length; t++) {
      noise[t] *= Math.sqrt(gains[t]);
    }
    double sum = precision[0] * kernels.dot(group.periods(), noise, 0, noise, 0);
    for (int s = 0; s < pattern.sparseLinks().length; s++) {
      int c = pattern.sparseClasses()[s];
      int t = at + group.linkPeriod(pattern.sparseLinks()[s]);
      double link = e[t] - decay[c] * e[t - pattern.gaps()[c]];
      sum += precision[c] * gain(t - at) * link * link;
    }
    return sum;
  }

  private void differences(double[] x, int at) {
    int gap = group.denseGap();
    kernels.filter(group.periods() - gap, 1, -decay[0], gap, x, at + gap, noise, gap);
  }
}
