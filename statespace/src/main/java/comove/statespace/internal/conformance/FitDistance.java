package comove.statespace.internal.conformance;

import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Replicated;
import java.util.stream.DoubleStream;

/**
 * How far apart two results of one fit are: the largest difference in any array, relative to that
 * array's largest entry or to 1. It is infinite if they ended in different ways or at different
 * iterations, and NaN if a value is.
 */
public final class FitDistance {
  private FitDistance() {}

  public static double between(Fitted a, Fitted b) {
    return most(
        a.ending() == b.ending() ? 0 : Double.POSITIVE_INFINITY,
        between(a.parameters(), b.parameters()),
        between(a.path(), b.path()),
        between(a.trace(), b.trace()));
  }

  public static double between(Replicated a, Replicated b) {
    return most(
        a.ending() == b.ending() && a.iterations() == b.iterations() ? 0 : Double.POSITIVE_INFINITY,
        between(a.parameters(), b.parameters()),
        between(a.responses(), b.responses()),
        a.iterations() == 0 ? 0 : Math.abs(b.logLikelihood() / a.logLikelihood() - 1));
  }

  public static double between(Parameters a, Parameters b) {
    return most(
        between(a.transition(), b.transition()),
        between(a.covariance(), b.covariance()),
        between(a.loadings(), b.loadings()),
        between(a.ar(), b.ar()),
        between(a.variance(), b.variance()),
        between(a.means(), b.means()));
  }

  private static double between(double[] a, double[] b) {
    if (a.length != b.length) {
      return Double.POSITIVE_INFINITY;
    }
    double size = 1;
    double difference = 0;
    for (int at = 0; at < a.length; at++) {
      size = Math.max(size, Math.abs(a[at]));
      difference = Math.max(difference, Math.abs(a[at] - b[at]));
    }
    return difference / size;
  }

  private static double most(double... distances) {
    return DoubleStream.of(distances).reduce(0, Math::max);
  }
}
