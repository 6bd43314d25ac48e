package comove.benchmarks.speed;

import comove.backend.internal.Kernels;
import comove.estimate.internal.EmFit;
import comove.estimate.internal.EmRun;
import comove.estimate.internal.Problem;
import comove.estimate.internal.StartingValues;
import comove.estimate.internal.Stopping;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorSmoother;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The mean time of a fit's first thirty iterations: smoother, likelihood, M-step, acceleration. */
public class EmBenchmark extends BackendState {
  private static final int ITERATIONS = 30;

  @Param({"us-iid", "us-ar1", "ea-ar1", "wide"})
  public String workload = "us-ar1";

  private Problem problem;
  private FactorParameters start;
  private FactorSmoother smoother;

  @Setup
  public void prepare() {
    Job job = Job.of(workload);
    problem = Problem.of(job.specification(), job.panel());
    start = StartingValues.of(problem, backend());
    smoother = new FactorSmoother(backend(), problem.shape(), problem.data());
  }

  @TearDown
  public void release() {
    smoother.close();
  }

  @Benchmark
  @OperationsPerInvocation(ITERATIONS)
  public FactorParameters iteration() {
    EmRun run = new EmRun(problem, new Stopping(0, ITERATIONS + 1), Kernels.of(backend()), start);
    while (run.iterations() < ITERATIONS) {
      EmFit.iterate(smoother, run);
    }
    return run.candidate();
  }
}
