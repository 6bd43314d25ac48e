package comove.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Compute;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class PlacementTest {
  private static final Placement AUTO = new Placement("auto", List.of(), false);

  @Test
  void autoMayUseAGpuOnlyIfItIsAssignedNamedOrTheDrivers() {
    Compute assigned = AUTO.compute(2, List.of("1", "3"));
    assertThat(assigned.backend()).isEqualTo("auto");
    assertThat(assigned.devices()).containsExactly(1, 3);
    assertThat(AUTO.compute(1, null).backend()).isIn("cpu", "ejml");
    assertThat(new Placement("auto", List.of(2), false).compute(1, null).devices())
        .containsExactly(2);
    assertThat(new Placement("auto", List.of(), true).compute(1, null).backend()).isEqualTo("auto");
  }

  @Test
  void aUuidIsLookedUpUnlessTheBackendIsTheProcessors() {
    List<String> instance = List.of("MIG-4f2a");
    assertThat(AUTO.compute(1, instance, name -> OptionalInt.of(2)).devices()).containsExactly(2);
    assertThat(AUTO.compute(1, instance, name -> OptionalInt.empty()).backend()).isEqualTo("auto");
    Placement host = new Placement("ejml", List.of(), false);
    assertThat(host.compute(1, instance, name -> OptionalInt.of(2)).devices()).isEmpty();
  }
}
