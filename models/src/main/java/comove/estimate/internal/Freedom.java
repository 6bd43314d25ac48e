package comove.estimate.internal;

import comove.model.internal.restriction.VarRestrictions;
import comove.statespace.internal.FactorShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * The changes of the latent factors that the restrictions leave open.
 *
 * <p>An <em>elementary</em> change adds a multiple of factor b to latent factor a, or rescales a if
 * b is a. It moves the loadings by {@code −Λ E}, each transition matrix by {@code E A − A E} and Q
 * by {@code E Q + Q E'}, where E has a single one at (a, b). It is open if that movement stays
 * inside the restrictions at a generic point of them, and then it does so at every point.
 */
final class Freedom {
  private static final double ROUNDING = 1e-9;

  private final FactorShape shape;
  private final int k;
  private final LoadingRestrictions restrictions;
  private final VarRestrictions dynamics;

  /** The tied series, and enough of the others to stand for every pattern of zeros. */
  private final int[] series;

  private final double[] loadings;
  private final double[] movedLoadings;
  private final double[] transition;
  private final double[] covariance;

  /** For each elementary change, how it departs from the restrictions. */
  private final double[][] departures;

  Freedom(
      FactorShape shape,
      int latent,
      int size,
      LoadingRestrictions restrictions,
      VarRestrictions dynamics) {
    this.shape = shape;
    this.restrictions = restrictions;
    this.dynamics = dynamics;
    k = shape.factors();
    int d = shape.regressors();
    IdentityHashMap<int[], Integer> seen = new IdentityHashMap<>();
    series =
        IntStream.range(0, size)
            .filter(
                i -> restrictions.tied(i) || seen.merge(restrictions.free(i), 1, Integer::sum) <= d)
            .toArray();
    SplittableRandom generic = new SplittableRandom(0);
    loadings = new double[size * d];
    movedLoadings = new double[size * d];
    for (int i : series) {
      for (int a : restrictions.free(i)) {
        loadings[i * d + a] = generic.nextDouble(1, 2);
      }
    }
    restrictions.imposeTies(loadings);
    transition = generic.doubles((long) k * k * shape.lags(), 1, 2).toArray();
    dynamics.transition().impose(transition);
    covariance = dynamics.separate(generic.doubles((long) k * k, 1, 2).toArray());
    departures = new double[latent * k][];
    Arrays.setAll(departures, at -> departure(at / k, at % k));
  }

  private double[] departure(int a, int b) {
    DoubleStream.Builder all = DoubleStream.builder();
    int d = shape.regressors();
    for (int i : series) {
      Arrays.fill(movedLoadings, i * d, (i + 1) * d, 0);
      for (int at = i * d; at < (i + 1) * d; at += k) {
        movedLoadings[at + b] = -loadings[at + a];
      }
      for (int loading = 0; loading < d; loading++) {
        if (!restrictions.isFree(i, loading)) {
          all.add(movedLoadings[i * d + loading]);
        }
      }
    }
    for (LoadingRestrictions.Tie tie : restrictions.ties()) {
      Arrays.stream(tie.equations().departure(movedLoadings)).forEach(all);
    }
    if (!dynamics.isEmpty()) {
      int state = k * shape.lags();
      double[] moved = new double[transition.length];
      System.arraycopy(transition, b * state, moved, a * state, state);
      for (int at = 0; at < moved.length; at += k) {
        moved[at + b] -= transition[at + a];
      }
      Arrays.stream(dynamics.transition().departure(moved)).forEach(all);
      for (int at = 0; at < k * k; at++) {
        all.add(at / k == a && !dynamics.together(a, at % k) ? covariance[b * k + at % k] : 0);
      }
    }
    return all.build().toArray();
  }

  /** Whether any multiple of factor b may be added to latent factor a. */
  boolean open(int a, int b) {
    return isZero(departures[a * k + b]);
  }

  /** Whether the restrictions hold in every basis of the latent factors. */
  boolean complete() {
    return Arrays.stream(departures).allMatch(Freedom::isZero);
  }

  private static boolean isZero(double[] departure) {
    return Arrays.stream(departure).allMatch(x -> Math.abs(x) < ROUNDING);
  }

  /** The latent factors that mix freely with a, itself included; none if its scale is fixed. */
  List<Integer> peers(int a) {
    return IntStream.range(0, departures.length / k)
        .filter(b -> open(a, a) && open(a, b) && open(b, a))
        .boxed()
        .toList();
  }

  /** The factors that may be added to a although a may not be added to them. */
  List<Integer> absorbed(int a) {
    return IntStream.range(0, k)
        .filter(b -> open(a, b) && (b >= departures.length / k || !open(b, a)))
        .boxed()
        .toList();
  }

  /** How many independent changes are open besides the elementary ones. */
  int combined() {
    List<double[]> closed = new ArrayList<>(Arrays.asList(departures));
    closed.removeIf(Freedom::isZero);
    if (closed.isEmpty()) {
      return 0;
    }
    double[] values =
        new SimpleMatrix(closed.toArray(double[][]::new)).svd(true).getSingularValues();
    return closed.size() - (int) Arrays.stream(values).filter(x -> x > ROUNDING).count();
  }
}
