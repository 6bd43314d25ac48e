package comove.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Workload;
import comove.backend.kalman.Kalman;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RegistryTest {
  private static final Workload SMALL = new Workload(Kalman.class, 1, 1);
  private static final Workload LARGE = new Workload(Kalman.class, 1e12, 1);
  private static final Workload HUGE = new Workload(Kalman.class, 1e12, 1L << 40);
  private static final Compute CUDA = Compute.builder().backend("cuda").build();

  private final Fake cuda = new Fake("cuda", 20);
  private final Fake cpu = new Fake("cpu", 10);
  private final Registry registry = new Registry(List.of(cpu, new Fake("ejml", 0), cuda));

  /** The one named cuda declines small work and has no room for huge work. */
  private static final class Fake implements BackendProvider {
    final List<Setup> probes = new ArrayList<>();
    boolean broken;
    private final String name;
    private final int rank;

    Fake(String name, int rank) {
      this.name = name;
      this.rank = rank;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public int rank() {
      return rank;
    }

    @Override
    public boolean accelerator() {
      return name.equals("cuda");
    }

    @Override
    public Optional<String> decline(Workload workload) {
      return accelerator() && workload.equals(SMALL) ? Optional.of("too small") : Optional.empty();
    }

    @Override
    public Backend create(Setup setup) {
      probes.add(setup);
      if (broken) {
        throw new BackendUnavailableException(name, "no driver", "install one");
      }
      Class<?>[] types = {Backend.class};
      return (Backend)
          Proxy.newProxyInstance(
              Backend.class.getClassLoader(), types, (self, method, arguments) -> name);
    }

    @Override
    public void admit(Backend backend, Workload workload) {
      if (accelerator() && workload.equals(HUGE)) {
        throw new BackendUnavailableException(name, "no room", "use the host");
      }
    }

    @Override
    public String describe(Backend backend) {
      return "a fake";
    }
  }

  @Test
  void autoTakesTheBestAndPassesOverWithoutProbing() {
    assertThat(registry.select(Compute.auto(), SMALL).reason())
        .startsWith("cpu is")
        .endsWith("not cuda: too small");
    assertThat(cuda.probes).isEmpty();
    assertThat(registry.select(Compute.auto(), LARGE).backend().name()).isEqualTo("cuda");
    assertThat(registry.select(Compute.auto(), HUGE).reason())
        .startsWith("cpu is")
        .endsWith("not cuda: no room (use the host)");
  }

  @Test
  void aNamedBackendTakesSmallWorkAndNeverFallsBack() {
    assertThat(registry.select(CUDA, SMALL).backend().name()).isEqualTo("cuda");
    assertThatThrownBy(() -> registry.select(CUDA, HUGE)).hasMessageContaining("no room");
  }

  @Test
  void aFailedProbeIsExplainedAndNotRepeated() {
    cuda.broken = true;
    assertThat(registry.select(Compute.auto(), LARGE).reason()).contains("not cuda: no driver");
    assertThatThrownBy(() -> registry.select(CUDA, LARGE))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessage("the cuda backend cannot run: no driver; install one");
    assertThat(cuda.probes).hasSize(1);
  }

  @Test
  void backendsAreCachedAndShareWorkersByThreadCount() {
    Compute two = CUDA.toBuilder().threads(2).build();
    registry.select(two, LARGE);
    registry.select(two, SMALL);
    registry.select(two.toBuilder().devices(1).build(), LARGE);
    registry.select(two.toBuilder().threads(3).build(), LARGE);
    assertThat(cuda.probes).extracting(setup -> setup.threads()).containsExactly(2, 2, 3);
    assertThat(cuda.probes.get(1).devices()).containsExactly(1);
    assertThat(cuda.probes.get(0).host().get().name()).isEqualTo("cpu");
    assertThat(cuda.probes.get(1).host().get().name()).isEqualTo("cpu");
    assertThat(cpu.probes).hasSize(1);
    assertThat(Workers.of(cpu.probes.get(0).threads()))
        .isSameAs(Workers.of(cuda.probes.get(1).threads()));
  }

  @Test
  void aMissingModuleIsNamed() {
    Registry empty = new Registry(List.of());
    assertThatThrownBy(() -> empty.select(CUDA, LARGE)).hasMessageContaining("cuda-backend");
    assertThatThrownBy(() -> empty.select(Compute.auto(), LARGE))
        .hasMessageContaining("cpu-backend");
  }

  @Test
  void anyInstalledNameIsKnownAndAnotherGetsTheirList() {
    Registry wider = new Registry(List.of(new Fake("mine", Integer.MIN_VALUE), cpu));
    wider.requireKnown("mine");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> wider.requireKnown("gpu"))
        .withMessage("there is no backend \"gpu\"; choose from auto, cpu, mine");
  }

  @Test
  void aNameThatIsTakenIsAnError() {
    for (String name : List.of("cpu", "auto")) {
      assertThatThrownBy(() -> new Registry(List.of(cpu, new Fake(name, 1))))
          .isInstanceOf(BackendUnavailableException.class)
          .hasMessageContaining("have one name");
    }
  }

  @Test
  void aHostBackendThatHandsWorkOnGetsAnother() {
    registry.host(Compute.auto());
    assertThat(cpu.probes.get(0).host().get().name()).isEqualTo("ejml");
  }

  @Test
  void badOptionsAreRejected() {
    assertThatIllegalArgumentException().isThrownBy(() -> Compute.builder().backend("gpu"));
    assertThatIllegalArgumentException().isThrownBy(() -> Compute.builder().threads(0));
    assertThatIllegalArgumentException().isThrownBy(() -> Compute.builder().devices(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> Compute.builder().devices(1, 1));
  }
}
