package comove.cuda.internal;

import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Resampler;
import comove.backend.internal.bootstrap.Shock;
import comove.backend.internal.bootstrap.Stability;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import jcuda.driver.CUdeviceptr;
import org.jspecify.annotations.Nullable;

/** A bootstrap problem on one device, in the form that bootstrap.cu takes. */
final class BootstrapLaunch {
  /** Bounds the time between reports of progress, and before an interruption is noticed. */
  private static final int MOST_REPLICATIONS = 16_384;

  private static final Kernel REPLICATE = new Kernel("bootstrap.cu", "replicate");

  /**
   * Where a launch writes; the estimates may be {@link Device#NONE}.
   *
   * @param responses a column for each replication
   */
  record Outputs(
      DeviceMatrix responses,
      CUdeviceptr statuses,
      CUdeviceptr coefficients,
      CUdeviceptr covariances) {}

  private final Device device;
  private final Bootstrap problem;
  private final boolean instrumented;
  private final int threads;
  private final int groups;
  private final int[] shape;
  private final int[] inputs;
  private final int[] layout;
  private final int workspace;
  private final CUdeviceptr numbers;
  private final CUdeviceptr indices;

  /** Uploads the problem into the arena, which must outlive this object's launches. */
  BootstrapLaunch(Device device, Arena arena, Bootstrap problem) {
    this.device = device;
    this.problem = problem;
    Shock shock = problem.shock();
    int k = problem.variables();
    instrumented = shock.identification() == Shock.Identification.INSTRUMENT;
    // Most steps have a task for each regressor, and every thread takes part in every barrier.
    threads = Device.threadsFor(2L * problem.regressors());
    layout = layout();
    workspace = layout[layout.length - 1];

    Resampler resampler = new Resampler(problem);
    List<double @Nullable []> arrays =
        Arrays.asList(
            problem.coefficients(),
            resampler.table(),
            resampler.centres(),
            problem.initial(),
            instrumented ? resampler.instrumentTable() : null,
            problem.startFactor(),
            problem.bias(),
            shock.combination());
    inputs = new int[arrays.size()];
    double[] joined = new double[0];
    for (int i = 0; i < inputs.length; i++) {
      double[] array = arrays.get(i);
      inputs[i] = array == null ? -1 : joined.length;
      if (array != null) {
        joined = Arrays.copyOf(joined, joined.length + array.length);
        System.arraycopy(array, 0, joined, inputs[i], array.length);
      }
    }
    numbers = arena.copyOf(joined);

    Map<List<Integer>, List<Integer>> byRegressors = equationsByRegressors();
    groups = byRegressors.size();
    IntStream.Builder table = IntStream.builder();
    IntStream.of(shock.ordering()).forEach(table);
    byRegressors.forEach(
        (regressors, equations) -> {
          table.add(regressors.size()).add(equations.size());
          regressors.forEach(table::add);
          equations.forEach(table::add);
        });
    indices = arena.copyOf(table.build().toArray());
    shape =
        new int[] {
          k,
          problem.lags(),
          problem.intercept() ? 1 : 0,
          problem.periods(),
          problem.horizon(),
          problem.residuals().length / k,
          problem.blockLength(),
          problem.scheme() == Bootstrap.Scheme.WILD ? 1 : 0,
          switch (shock.identification()) {
            case CHOLESKY -> 0;
            case INSTRUMENT -> 1;
            case ALONE -> 2;
          },
          shock.variable(),
          groups,
          Stability.SQUARINGS,
          Bootstrap.SHRINK_STEPS
        };
  }

  /** The kernel's {@code Layout}. */
  private int[] layout() {
    long k = problem.variables();
    long state = k * problem.lags();
    long width = problem.regressors();
    long columns = width + k;
    long[] lasting = {k * width, k * width, triangle(k), triangle(k), k, k};
    long path = k * problem.periods();
    long late = Math.max(Math.min(4, problem.lags() + 1) * k * state, k * (problem.horizon() + 1L));
    IntStream.Builder starts = IntStream.builder();
    long overlay = append(starts, 0, lasting);
    long factor =
        append(starts, overlay, instrumented ? path : 0, instrumented ? problem.steps() : 0);
    long products = Math.max(append(starts, factor, gram()), overlay + path);
    long end = Math.max(append(starts, products, k * columns), overlay + late);
    return starts.add((int) overlay).add(Math.toIntExact(end)).build().toArray();
  }

  /** The length of a replication's cross-products, and of their factor. */
  private long gram() {
    return triangle((long) problem.regressors() + problem.variables());
  }

  private static long append(IntStream.Builder starts, long start, long... lengths) {
    long next = start;
    for (long length : lengths) {
      starts.add(Math.toIntExact(next));
      next += length;
    }
    return next;
  }

  private static long triangle(long order) {
    return order * (order + 1) / 2;
  }

  /** Both as the kernel's columns: the intercept, the lags from the oldest, the variables. */
  private Map<List<Integer>, List<Integer>> equationsByRegressors() {
    int k = problem.variables();
    int width = problem.regressors();
    boolean[] free = problem.free();
    Map<List<Integer>, List<Integer>> found = new LinkedHashMap<>();
    for (int i = 0; i < k; i++) {
      int row = i * width;
      List<Integer> regressors =
          IntStream.range(0, width)
              .filter(j -> free[row + j])
              .map(j -> j == k * problem.lags() ? 0 : width - (j / k + 1) * k + j % k)
              .sorted()
              .boxed()
              .toList();
      found.computeIfAbsent(regressors, key -> new ArrayList<>()).add(width + i);
    }
    return found;
  }

  /** The arguments from which any kernel makes a {@code Replication}: up to its numbers. */
  List<Object> arguments() {
    return List.of(shape, inputs, layout, numbers);
  }

  /** The shock's ordering of the variables. */
  CUdeviceptr ordering() {
    return indices;
  }

  /** The doubles of one replication's workspace. */
  int workspace() {
    return workspace;
  }

  /** The doubles of shared memory of a block. */
  int shared() {
    return threads + (fitsShared() ? workspace : 0);
  }

  private boolean fitsShared() {
    return ((long) threads + workspace) * Double.BYTES <= device.sharedBytes();
  }

  /** The most replications for one launch, if each also needs {@code outputs} doubles. */
  int capacity(long outputs) {
    int most = device.pace().blocks(seconds(), MOST_REPLICATIONS);
    return device.fitting(outputs + gram() + (fitsShared() ? 0 : workspace), most);
  }

  /** A replication at its longest: every test of stability takes all its squarings. */
  double seconds() {
    double k = problem.variables();
    double state = k * problem.lags();
    double columns = problem.regressors() + k;
    double steps = problem.periods() + problem.horizon();
    double squarings =
        Stability.SQUARINGS * (problem.bias() == null ? 1.0 : 1 + Bootstrap.SHRINK_STEPS);
    return Pace.seconds(
        4 * steps * k * columns + groups * Math.pow(columns, 3) + 4 * squarings * k * state * state,
        steps + 2 * groups * columns + squarings * (problem.lags() + 20));
  }

  /** Queues the replications from {@code first}, as many as the responses have columns. */
  void run(int first, Outputs out) {
    int count = out.responses().columns();
    try (Arena arena = new Arena(device)) {
      CUdeviceptr workspaces = arena.doubles(fitsShared() ? 0 : (long) count * workspace);
      device.launch(
          REPLICATE,
          count,
          threads,
          shared(),
          shape,
          inputs,
          layout,
          numbers,
          indices,
          problem.seed(),
          first,
          Bootstrap.SINGULAR,
          problem.covarianceDivisor(),
          problem.shock().size(),
          workspaces,
          arena.doubles(count * gram()),
          out.responses().pointer(),
          out.responses().stride(),
          out.statuses(),
          out.coefficients(),
          out.covariances());
    }
  }
}
