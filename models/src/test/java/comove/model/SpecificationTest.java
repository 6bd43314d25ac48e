package comove.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SpecificationTest {
  private static final Specification FAVAR = Specification.builder().lags(2).observed("R").build();

  @Test
  void isAValue() {
    assertThat(FAVAR.toBuilder().build()).isEqualTo(FAVAR).hasSameHashCodeAs(FAVAR);
    assertThat(
            List.of(
                FAVAR,
                FAVAR.toBuilder().factors(2).build(),
                FAVAR.toBuilder().lags(3).build(),
                FAVAR.toBuilder().observed("S").build(),
                FAVAR.toBuilder().anchors("A").build(),
                FAVAR.toBuilder().loadingLags(1).build(),
                FAVAR.toBuilder().ordering("R", "latent").build(),
                FAVAR.toBuilder().idiosyncratic(Idiosyncratic.AR1).build(),
                FAVAR.toBuilder().lowFrequencyErrors(LowFrequencyErrors.EXACT).build()))
        .doesNotHaveDuplicates();
    assertThat(FAVAR).hasToString("factors 1, lags 2, observed [R], iid errors");
  }
}
