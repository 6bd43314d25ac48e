package comove.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.internal.PlainKernels;
import comove.model.internal.algebra.LeastSquares;
import comove.panel.InputException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeastSquaresTest {
  private final Random random = new Random(1);
  private final double[] other = random.doubles(80).toArray();
  private final LeastSquares basis =
      new LeastSquares(new PlainKernels()).withLags(0, 0, 2, "Z", other);

  /** Around a level of a million, normal equations would keep three digits. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e6})
  void anExactRelationOnLagsIsRecoveredAtAnyLevel(double level) {
    double[] row = random.doubles(80).map(x -> level + x).toArray();
    double[] target = new double[80];
    Arrays.setAll(target, t -> t < 2 ? 0 : 3 * other[t] + 0.5 * row[t - 1] - 0.25 * row[t - 2]);
    assertThat(basis.onLags(2, "X", row, target))
        .containsExactly(new double[] {0.5, -0.25}, within(1e-8));
  }

  @Test
  void collinearLagsAreRefusedByName() {
    double[] constant = new double[80];
    Arrays.fill(constant, 0.3);
    assertThatThrownBy(() -> basis.onLags(2, "X", constant, other))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("the lags of X are collinear");
  }
}
