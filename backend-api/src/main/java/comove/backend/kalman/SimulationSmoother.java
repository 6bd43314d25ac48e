package comove.backend.kalman;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.Matrix;
import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.Scope;
import comove.backend.Selection;
import comove.backend.Workload;
import comove.backend.internal.Workers;
import comove.backend.internal.random.PathNormals;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;

/**
 * Draws whole paths of the state of a {@link StateSpace}, given the data.
 *
 * <p>It is Durbin and Koopman's (2002) method: a draw is the smoothed mean plus the error that the
 * smoother makes on a simulated sample. The filter runs once, and draws then advance together as
 * the columns of a matrix. No covariance of the model is inverted, so any may be singular.
 *
 * <p>The random numbers of a draw depend on the seed and its number alone. So any number of threads
 * gives the same bits, and another backend or a longer run the same draws up to rounding.
 */
public final class SimulationSmoother {
  /** The most draws that advance together, and the most values that they may hold. */
  private static final int WIDEST = 256;

  private static final int BATCH_VALUES = 1 << 23;

  private final Scope scope;
  private final StateSpace model;
  private final Observations data;
  private final Recursions filter;
  private final IdentityHashMap<Covariance, Matrix> roots = new IdentityHashMap<>();
  private final int m;
  private final int width;

  /** The deviates that one draw takes, and a row of them for each draw. */
  private final int deviates;

  private final Matrix normals;

  /** The errors of the filter, and then those of the smoother. */
  private final Tape errors;

  /** The whitened innovations of the simulated samples, packed as the data are. */
  private final Matrix innovations;

  private final Matrix carried;
  private final Matrix score;

  /**
   * Draws on the backend that {@code compute} chooses for this size.
   *
   * @param data [period][series], with NaN for what is missing; not changed
   * @return [draw][period][state]
   * @throws NumericalException if the model determines an observation exactly, or overflows
   */
  public static double[][][] draw(
      Compute compute, StateSpace model, double[][] data, int draws, long seed) {
    double size = model.states() + model.series();
    Workload once = Kalman.workload(model, data.length);
    double drawing = 6 * size * size * Math.max(draws, 0);
    // Each period's factor and roots, and a batch of draws.
    double each = 3 * size * (data.length + 1);
    double values =
        Tape.values(data.length, (double) model.series() * model.series())
            + size * size * data.length
            + Math.min(each * Math.min(Math.max(draws, 0), WIDEST), each + 2.0 * BATCH_VALUES);
    Workload all =
        new Workload(Kalman.class, once.flops() + drawing * data.length, 0)
            .withBreadth(once.breadth() + drawing)
            .withBytes(() -> once.bytes() + (long) (Double.BYTES * values));
    return draw(
        Selection.select(compute, all).backend(), model, data, draws, seed, compute.progress());
  }

  /** The same on a given backend. */
  public static double[][][] draw(
      Backend backend, StateSpace model, double[][] data, int draws, long seed) {
    return draw(backend, model, data, draws, seed, Progress.NONE);
  }

  private static double[][][] draw(
      Backend backend, StateSpace model, double[][] data, int draws, long seed, Progress progress) {
    if (draws < 1) {
      throw new IllegalArgumentException("draws must be at least 1, not " + draws);
    }
    Observations observations = new Observations(model, data);
    try (Scope scope = backend.open()) {
      return new SimulationSmoother(scope, model, observations, draws)
          .paths(draws, seed, Workers.of(backend), progress);
    } catch (NumericalException e) {
      throw Kalman.explained(e);
    }
  }

  private SimulationSmoother(Scope scope, StateSpace model, Observations data, int draws) {
    this.scope = scope;
    this.model = model;
    this.data = data;
    m = model.states();
    filter =
        new Recursions(
            scope, model, data, EnumSet.of(Kalman.Output.SMOOTHED_MEANS), /* keepFactors= */ true);
    int count = 0;
    for (int t = 0; t < data.periods; t++) {
      for (Covariance noise : List.of(stateNoise(t), model.measurement(t).noise)) {
        count = Math.addExact(count, noise.rank);
        roots.computeIfAbsent(noise, one -> scope.upload(one.shocks, one.rank, one.order));
      }
    }
    deviates = count;
    long values = (long) deviates + data.values.length + (long) data.periods * m;
    width = (int) Math.max(1, Math.min(Math.min(draws, WIDEST), BATCH_VALUES / values));
    normals = scope.allocate(width, deviates);
    errors = new Tape(scope, /* kept= */ true, data.periods, m, width);
    innovations = scope.allocate(data.values.length, width);
    carried = scope.allocate(m, width);
    score = scope.allocate(m, width);
  }

  /** The noise that enters the state in a period. */
  private Covariance stateNoise(int t) {
    return t == 0 ? model.initialCovariance : model.transition(t - 1).noise;
  }

  private double[][][] paths(int draws, long seed, Workers workers, Progress progress) {
    filter.filter();
    filter.logLikelihoods();
    filter.smooth();
    double[][] means = filter.means.download(/* last= */ true);
    double[][][] paths = new double[draws][][];
    double[] fresh = new double[width * deviates];
    for (int done = 0; done < draws; ) {
      int first = done;
      int count = Math.min(width, draws - first);
      workers.forEach(count, d -> PathNormals.fill(seed, first + d, deviates, fresh, d * deviates));
      scope.upload(fresh, 0, normals);
      forwards();
      backwards();
      double[][] found = errors.download(/* last= */ false);
      workers.forEach(count, d -> paths[first + d] = path(means, found, d));
      done += count;
      progress.update("paths", done, draws);
    }
    return paths;
  }

  /**
   * Filters the simulated samples, in the letters of {@link Recursions}. Only the error e of each
   * prediction is simulated: unlike the sample itself, it stays small when the state explodes.
   */
  private void forwards() {
    int used = 0;
    for (int t = 0; t < data.periods; t++) {
      Workers.checkInterrupt();
      Matrix e = errors.at(t);
      // e = T e|[t−1] + state noise
      used = noise(stateNoise(t), new int[] {0, m}, used, e);
      if (t > 0) {
        scope.gemm(1, PLAIN, filter.transition(t - 1), PLAIN, errors.at(t - 1), 1, e);
      }
      Matrix u = innovation(t);
      used = noise(model.measurement(t).noise, data.runs(t), used, u);
      if (data.count(t) > 0) {
        // u = C⁻¹ measurement noise + W e,  e| = e − G'u
        scope.solve(PLAIN, filter.factor(t), u);
        scope.gemm(1, PLAIN, filter.design(t), PLAIN, e, 1, u);
        scope.gemm(-1, TRANSPOSED, filter.gain(t), PLAIN, u, 1, e);
      }
    }
  }

  /** Overwrites the target with some runs of a noise's rows, and returns the deviates now used. */
  private int noise(Covariance noise, int[] runs, int used, Matrix target) {
    Matrix root = Objects.requireNonNull(roots.get(noise));
    Matrix shocks = normals.block(0, used, width, noise.rank);
    for (int run = 0, to = 0; run < runs.length; run += 2) {
      int size = runs[run + 1] - runs[run];
      Matrix weights = root.block(0, runs[run], noise.rank, size);
      scope.gemm(1, TRANSPOSED, weights, TRANSPOSED, shocks, 0, target.block(to, 0, size, width));
      to += size;
    }
    return used + noise.rank;
  }

  private void backwards() {
    for (int t = data.periods - 1; t >= 0; t--) {
      Workers.checkInterrupt();
      // s = T'r, which is zero at the end,  smoothed error = e| − P| s
      double later = t + 1 < data.periods ? 1 : 0;
      scope.gemm(later, TRANSPOSED, filter.transition(t), PLAIN, score, 0, carried);
      scope.gemm(-1, PLAIN, filter.covariances.at(t), PLAIN, carried, 1, errors.at(t));
      // r = s + W'(u − G s)
      scope.add(1, PLAIN, carried, 0, score);
      if (data.count(t) > 0) {
        scope.gemm(-1, PLAIN, filter.gain(t), PLAIN, carried, 1, innovation(t));
        scope.gemm(1, TRANSPOSED, filter.design(t), PLAIN, innovation(t), 1, score);
      }
    }
  }

  private Matrix innovation(int t) {
    return innovations.block(data.start(t), 0, data.count(t), width);
  }

  private double[][] path(double[][] means, double[][] found, int column) {
    double[][] path = new double[data.periods][m];
    for (int t = 0; t < path.length; t++) {
      for (int i = 0; i < m; i++) {
        path[t][i] = means[t][i] + found[t][i * width + column];
        if (!Double.isFinite(path[t][i])) {
          throw new NumericalException("a draw overflows");
        }
      }
    }
    return path;
  }
}
