package comove.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import comove.backend.Backend;
import comove.backend.BackendStatus;
import comove.backend.Compute;
import comove.backend.conformance.Conformance;
import comove.backend.conformance.Conformance.Status;
import comove.backend.conformance.ConformanceCase;
import comove.backend.internal.Registry;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class ConformanceTest {
  /** The named backend; the test is skipped on a platform where it cannot run. */
  static Backend backend(String name, int threads) {
    Compute compute = Compute.builder().threads(threads).build();
    for (BackendStatus status : BackendStatus.list(compute)) {
      assumeTrue(status.usable() || !status.name().equals(name), status.detail());
    }
    return Registry.installed().backend(name, compute);
  }

  @TestFactory
  Stream<DynamicTest> ejmlPassesEveryCase() {
    return tests(backend("ejml", 2));
  }

  @TestFactory
  Stream<DynamicTest> cpuPassesEveryCase() {
    return tests(backend("cpu", 2));
  }

  @Test
  void aBackendThatIsWrongInTheSixthDigitFails() {
    Backend wrong =
        new Recorder(values -> Arrays.stream(values).map(x -> x * 1.000001).toArray()).backend;
    List<String> names =
        List.of("primitives/gemm", "kalman/complete data", "components/few series");
    assertThat(Conformance.cases())
        .filteredOn(each -> names.contains(each.name()))
        .extracting(each -> Conformance.run(each, wrong).status())
        .containsExactly(Status.FAILED, Status.FAILED, Status.FAILED);
  }

  @Test
  void neitherNanNorASkipIsAPass() {
    Backend backend = backend("ejml", 1);
    var nan = new ConformanceCase("nan", 1, any -> ConformanceCase.error(0, Double.NaN));
    var skip =
        new ConformanceCase(
            "skip",
            1,
            any -> {
              throw new ConformanceCase.Skipped("why");
            });
    assertThat(Conformance.run(nan, backend).status()).isEqualTo(Status.FAILED);
    assertThat(Conformance.run(skip, backend).status()).isEqualTo(Status.SKIPPED);
  }

  private static Stream<DynamicTest> tests(Backend backend) {
    return DynamicTest.stream(
        Conformance.cases().stream(),
        ConformanceCase::name,
        each -> {
          Conformance.Outcome outcome = Conformance.run(each, backend);
          assumeFalse(outcome.status() == Status.SKIPPED, outcome.note());
          assertThat(outcome.status()).as("%s", outcome).isEqualTo(Status.PASSED);
        });
  }
}
