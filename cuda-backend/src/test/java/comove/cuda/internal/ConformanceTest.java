package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Backend;
import comove.backend.conformance.Conformance;
import comove.backend.conformance.ConformanceCase;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConformanceTest {
  @RegisterExtension final Gpu gpu = new Gpu();

  @TestFactory
  Stream<DynamicTest> cudaPassesEveryCase() {
    return tests(gpu.open(), Conformance.cases().stream());
  }

  @TestFactory
  Stream<DynamicTest> workspacesInGlobalMemoryPassToo() {
    // Room for a block's reductions and counters, and for nothing else.
    gpu.emulate("shared=1600");
    return tests(
        gpu.open(),
        Conformance.cases().stream()
            .filter(each -> each.name().matches("(factor smoother|bootstrap)/(?!bands).*")));
  }

  private static Stream<DynamicTest> tests(Backend backend, Stream<ConformanceCase> cases) {
    return DynamicTest.stream(
        cases,
        ConformanceCase::name,
        each -> {
          Conformance.Outcome outcome = Conformance.run(each, backend);
          assertThat(outcome.status()).as("%s", outcome).isEqualTo(Conformance.Status.PASSED);
        });
  }
}
