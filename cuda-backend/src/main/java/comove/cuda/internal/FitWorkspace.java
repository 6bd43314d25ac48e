package comove.cuda.internal;

import comove.statespace.internal.FactorShape;
import comove.statespace.internal.LayoutTables;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Parameters;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Where a fit's arrays lie: the {@code parameters} and {@code work} of fit_model.cuh's Model. */
final class FitWorkspace {
  /** The kernels' constants of these names. */
  private static final int CHUNK = 4;

  private static final int SLICES = 8;
  private static final int BASIS_MATRICES = 7;

  /** The doubles of a {@code Cycle}. */
  private static final int CYCLE = 5;

  /** Each array starts on a line of the cache. */
  private static final int LINE = 16;

  /** Where the best parameters, their path and the trace start; they follow one another. */
  final int best;

  final int path;
  final int trace;
  final int pathLength;

  /** The doubles of the whole workspace. */
  final int length;

  /** Where each part of a set of parameters ends. */
  private final int[] parameters;

  private final int[] starts;

  /** The lengths that steps ask of {@code Fit.hot}. */
  private final int[] hot;

  FitWorkspace(
      FitProblem problem,
      LayoutTables layout,
      FitLinks links,
      int regressors,
      int pivots,
      int traced) {
    FactorShape shape = problem.shape();
    Band band = layout.band();
    long k = shape.factors();
    long state = k * shape.lags();
    long window = k + state;
    long n = problem.panel().size();
    long periods = (long) layout.lead() + problem.panel().periods();
    long block = (regressors + 1L) * (regressors + 2) / 2;
    long kinds = shape.blocks();
    long classes = links.classes.size();
    long mostClasses =
        Arrays.stream(links.series).mapToInt(own -> own.classCount()).max().orElse(0);
    parameters =
        ends(
            1,
            k * state,
            k * k,
            n * shape.regressors(),
            n,
            n,
            n,
            state * state,
            state * state,
            k * k,
            k * (k + 1) / 2,
            2);
    long set = parameters[parameters.length - 1];
    pathLength = Math.toIntExact(k * problem.panel().periods());
    hot =
        new int[] {
          Math.toIntExact(3 * state * state),
          Math.toIntExact(BASIS_MATRICES * k * k),
          CudaBandSolver.FIXED_SHARED + CudaBandSolver.tallest(band) * Band.AREA
        };
    starts =
        ends(
            LINE,
            CYCLE,
            /* best */ set,
            /* path */ pathLength,
            /* trace */ traced,
            /* candidate */ set,
            /* next */ set,
            /* held */ set,
            /* trial */ set,
            /* bySeries */ n * periods,
            /* byPeriod */ n * periods,
            /* centres */ n,
            /* scales */ n,
            /* weights */ 2 * classes,
            /* blocks */ links.runs.size() * kinds * block,
            /* regressors */ layout.groups().size() * periods * roundUp(regressors, CHUNK),
            /* whitened */ k * window,
            /* gram */ window * window,
            /* interior */ k * window,
            /* constants */ pivots,
            /* variables */ (long) band.size() + pivots,
            /* matrix */ band.length(),
            /* inverse */ band.length(),
            /* vector */ (long) band.tiles() * Band.TILE,
            /* slices */ SLICES * k * window,
            /* windows */ window * window,
            /* initial */ state * state,
            /* sums */ classes * kinds * block,
            /* steps */ n * (block + kinds * mostClasses),
            /* hot */ hotLength(Integer.MAX_VALUE));
    best = starts[0];
    path = starts[1];
    trace = starts[2];
    length = starts[starts.length - 1];
  }

  private static long roundUp(long count, int multiple) {
    return (count + multiple - 1) / multiple * multiple;
  }

  /** A length after which the next array is aligned too. */
  static int aligned(long doubles) {
    return Math.toIntExact(roundUp(doubles, LINE));
  }

  /** Where each of some arrays ends, if each is padded to a multiple. */
  private static int[] ends(int multiple, long... lengths) {
    int[] ends = new int[lengths.length];
    long end = 0;
    for (int i = 0; i < ends.length; i++) {
      end += roundUp(lengths[i], multiple);
      ends[i] = Math.toIntExact(end);
    }
    return ends;
  }

  /** The two structs. */
  int[] offsets() {
    return IntStream.concat(IntStream.of(parameters), Arrays.stream(starts, 0, starts.length - 1))
        .toArray();
  }

  /** The most that a step asks of {@code Fit.hot}, among those that ask no more than a limit. */
  int hotLength(int limit) {
    return IntStream.of(hot).filter(one -> one <= limit).max().orElse(0);
  }

  /** The doubles of the parameters alone, without what follows from them. */
  int parameterCount() {
    return parameters[5];
  }

  /** Unpacks the parameters that start somewhere in an array. */
  Parameters parameters(double[] values, int from) {
    double[][] parts = new double[6][];
    Arrays.setAll(
        parts,
        i ->
            Arrays.copyOfRange(
                values, from + (i == 0 ? 0 : parameters[i - 1]), from + parameters[i]));
    return new Parameters(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
  }
}
