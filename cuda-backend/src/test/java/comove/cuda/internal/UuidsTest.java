package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.BackendUnavailableException;
import comove.backend.internal.Registry;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UuidsTest {
  private static final List<String> ONE = List.of("GPU-aa11");
  private static final List<String> TWO = List.of("GPU-aa11", "GPU-ab22");

  @RegisterExtension final Gpu gpu = new Gpu();

  @Test
  void aGpuIsFoundByTheUuidThatTheDriverGivesIt() {
    gpu.emulate("devices=2");
    assertThat(Registry.installed().deviceNumber("GPU-a1a1a1a1-a1a1-a1a1-a1a1-a1a1a1a1a1a1"))
        .hasValue(1);
    assertThat(Registry.installed().deviceNumber("GPU-A0A0")).hasValue(0);
    assertThatThrownBy(() -> Registry.installed().deviceNumber("GPU-a"))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContaining("\"GPU-a\" does not name one of the 2 devices");
  }

  @Test
  void aMigInstanceIsFoundInTheEnvironmentsListOrAsTheOnlyDevice() {
    assertThat(Uuids.number("MIG-77-88", TWO, "MIG-55-66, MIG-77-88")).isEqualTo(1);
    assertThat(Uuids.number("MIG-77-88", ONE, null)).isZero();
    assertThat(Uuids.number("MIG-77-88", ONE, "0")).isZero();
  }

  @Test
  void aMigInstanceThatTheProcessMayNotHaveIsRefused() {
    assertThatThrownBy(() -> Uuids.number("MIG-77-88", TWO, null))
        .hasMessageContaining(Uuids.VISIBLE);
    assertThatThrownBy(() -> Uuids.number("MIG-77-88", ONE, "MIG-55-66,MIG-77-88"))
        .hasMessageContaining("MIG-77-88");
  }
}
