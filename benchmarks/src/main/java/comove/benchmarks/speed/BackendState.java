package comove.benchmarks.speed;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.internal.Registry;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** What all the JMH benchmarks share: the backend and its threads as parameters. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms2g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
public abstract class BackendState {
  /** cpu, ejml or cuda. */
  @Param("cpu")
  public String backend = "cpu";

  @Param("1")
  public int threads = 1;

  Compute compute() {
    return Compute.builder().backend(backend).threads(threads).build();
  }

  Backend backend() {
    return Registry.installed().backend(backend, compute());
  }
}
