package comove.cuda.internal;

import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.Gaps;
import comove.statespace.internal.SeriesGroup;
import jcuda.driver.CUdeviceptr;

/** One pass's parameters by member of a group, as the tables that panel.cu reads. */
final class PassTables {
  /** The means on the device, or a null pointer. Those of a member without values are zero. */
  final CUdeviceptr means;

  final int meanLength;

  private final SeriesGroup group;
  private final FactorParameters parameters;
  private final Arena arena;

  PassTables(SeriesGroup group, FactorParameters parameters, Arena arena) {
    this.group = group;
    this.parameters = parameters;
    this.arena = arena;
    meanLength = parameters.means().paths() == null ? 1 : group.periods();
    double[] table = new double[parameters.means().none() ? 0 : cells(meanLength)];
    for (int at = 0; at < table.length; at++) {
      SeriesGroup.Member member = group.member(at / meanLength);
      if (member.values() != null) {
        table[at] = parameters.means().at(member.series(), at % meanLength);
      }
    }
    means = arena.copyOf(table);
  }

  private int cells(int length) {
    return Math.multiplyExact(group.size(), length);
  }

  /** The gains on the device, or a null pointer at constant variances. */
  CUdeviceptr uploadGains() {
    if (parameters.volatility().errors() == null) {
      return Device.NONE;
    }
    double[] gains = new double[cells(group.periods())];
    for (int member = 0; member < group.size(); member++) {
      group.gains(member, parameters, gains, member * group.periods());
    }
    return arena.copyOf(gains);
  }

  double[] loadings() {
    int d = group.shape().regressors();
    double[] loadings = new double[cells(d)];
    for (int member = 0; member < group.size(); member++) {
      System.arraycopy(
          parameters.loadings(), group.member(member).series() * d, loadings, member * d, d);
    }
    return loadings;
  }

  /** The kernels' {@code Weight} for each class of each member. */
  double[] weights() {
    double[] weights = new double[2 * group.classOffset(group.size())];
    int at = 0;
    for (int member = 0; member < group.size(); member++) {
      int series = group.member(member).series();
      double ar = parameters.ar()[series];
      for (int gap : group.pattern(member).gaps()) {
        weights[at++] = Gaps.decay(ar, gap);
        weights[at++] = 1 / (parameters.variance()[series] * Gaps.spread(ar, gap));
      }
    }
    return weights;
  }
}
