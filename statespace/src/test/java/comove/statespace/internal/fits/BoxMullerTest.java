package comove.statespace.internal.fits;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BoxMullerTest {
  @Test
  void agreesWithTheJdkAtBothEdgesOfEveryStepAndInTheTails() {
    int[] words =
        IntStream.concat(
                IntStream.range(0, 1 << 12).flatMap(n -> IntStream.of(n << 20, (n << 20) - 1)),
                IntStream.range(0, Integer.SIZE).flatMap(n -> IntStream.of(1 << n, -1 << n)))
            .toArray();
    double[] pair = new double[3];
    double worst = 0;
    for (int n = 0; n < words.length; n++) {
      int second = words[words.length - 1 - n];
      BoxMuller.pair(words[n], second, pair, 1);
      double u = (Integer.toUnsignedLong(words[n]) + 0.5) * 0x1p-32;
      double radius = Math.sqrt(-2 * StrictMath.log(u));
      // A signed word gives the same angle, and a smaller one to round.
      double angle = 2 * Math.PI * (second + 0.5) * 0x1p-32;
      worst = Math.max(worst, Math.abs(pair[1] / radius - StrictMath.cos(angle)));
      worst = Math.max(worst, Math.abs(pair[2] / radius - StrictMath.sin(angle)));
    }
    assertThat(worst).isLessThan(1.5e-15);
  }
}
