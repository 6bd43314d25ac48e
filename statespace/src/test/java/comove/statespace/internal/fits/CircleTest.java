package comove.statespace.internal.fits;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CircleTest {
  @Test
  void agreesWithTheJdkAtBothEdgesOfEverySectorAndBetween() {
    double[] point = new double[3];
    double worst = 0;
    for (long step = 0; step < 1 << 12; step++) {
      for (int word : new int[] {(int) (step << 20), (int) (step << 20) - 1}) {
        Circle.point(2, word, point, 1);
        // A signed word gives the same angle, and a smaller one to round.
        double angle = 2 * Math.PI * (word + 0.5) * 0x1p-32;
        worst = Math.max(worst, Math.abs(point[1] / 2 - StrictMath.cos(angle)));
        worst = Math.max(worst, Math.abs(point[2] / 2 - StrictMath.sin(angle)));
      }
    }
    assertThat(worst).isLessThan(1e-15);
  }
}
