package example.loops;

import static org.junit.jupiter.api.Assertions.assertEquals;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.conformance.Conformance;
import comove.backend.conformance.ConformanceCase;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ConformanceTest {
  @TestFactory
  Stream<DynamicTest> everyCasePasses() {
    Backend backend = Backend.of(Compute.builder().backend("loops").build());
    return DynamicTest.stream(
        Conformance.cases().stream(),
        ConformanceCase::name,
        each -> {
          Conformance.Outcome outcome = Conformance.run(each, backend);
          assertEquals(Conformance.Status.PASSED, outcome.status(), outcome.toString());
        });
  }
}
