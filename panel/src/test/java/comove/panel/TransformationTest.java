package comove.panel;

import static java.lang.Math.log;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class TransformationTest {
  @Test
  void everyCodeFollowsItsDefinition() {
    Map<String, Double> expected =
        Map.of(
            "1",
            10.0,
            "2",
            5.0,
            "3",
            4.0,
            "4",
            log(10),
            "5",
            log(10) - log(5),
            "6",
            log(10) - 2 * log(5) + log(4),
            "7",
            1 - 0.25,
            "pch",
            100.0,
            "pca",
            1500.0,
            "log-diff-100",
            100 * log(2));
    expected.forEach(
        (code, value) -> {
          double[] result =
              Transformation.parse(code).apply(new double[] {4, 5, 10}, Frequency.QUARTERLY);
          assertThat(result[2]).as(code).isCloseTo(value, within(1e-13));
        });
  }

  @Property(seed = "1", tries = 200)
  void inversionRecoversTheLevels(
      @ForAll Transformation transformation,
      @ForAll Frequency frequency,
      @ForAll @Size(64) List<@DoubleRange(min = 80, max = 120) Double> path) {
    // A fall of a third in one week compounds to -100% a year, but for rounding.
    double damping = frequency == Frequency.WEEKLY ? 0.1 : 1;
    double[] levels = path.stream().mapToDouble(x -> 100 + damping * (x - 100)).toArray();
    Period start = Period.of(frequency, 2000, 1);
    Series series = Series.builder("x", start, levels).transformation(transformation).build();
    int from = Math.max(2, transformation.reach(frequency));
    double[] transformed =
        Arrays.copyOfRange(transformation.apply(levels, frequency), from, from + 10);
    assertThat(series.toLevels(start.plus(from), transformed))
        .containsExactly(Arrays.copyOfRange(levels, from, from + 10), within(1e-10));
  }

  @Test
  void labelsAndAliasesAreRead() {
    for (Transformation transformation : Transformation.values()) {
      assertThat(Transformation.parse(transformation.label())).isEqualTo(transformation);
    }
    assertThat(Transformation.parse(" CHG ")).isEqualTo(Transformation.DIFFERENCE);
    assertThat(Transformation.parse("5.00")).isEqualTo(Transformation.LOG_DIFFERENCE);
    assertThat(Transformation.parse("5E+00")).isEqualTo(Transformation.LOG_DIFFERENCE);
    for (String bad : new String[] {"8", "-5", ".5", "50", "5.5", ""}) {
      assertThatThrownBy(() -> Transformation.parse(bad)).isInstanceOf(InputException.class);
    }
  }

  @Test
  void marianoMurasawaWeightsGiveTheChangeInAMean() {
    double[] levels = {3, 1, 4, 1, 5, 9};
    double[] changes = Transformation.DIFFERENCE.apply(levels, Frequency.MONTHLY);
    double[] weights = Aggregation.MARIANO_MURASAWA.weights(3);
    double sum = 0;
    for (int lag = 0; lag < weights.length; lag++) {
      sum += weights[lag] * changes[5 - lag];
    }
    assertThat(sum).isCloseTo((1 + 5 + 9) / 3.0 - (3 + 1 + 4) / 3.0, within(1e-14));
  }

  @Test
  void theOtherWeightsAreAsNamed() {
    assertThat(Aggregation.POINT.weights(12)).containsExactly(1);
    assertThat(Aggregation.SUM.weights(3)).containsExactly(1, 1, 1);
    assertThat(Aggregation.AVERAGE.weights(4)).containsExactly(0.25, 0.25, 0.25, 0.25);
    for (Aggregation aggregation : Aggregation.values()) {
      assertThat(aggregation.weights(1))
          .hasSize(aggregation == Aggregation.YEAR_ON_YEAR ? 12 : 1)
          .containsOnly(1);
    }
  }
}
