package comove.alternating.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.alternating.SeriesKind;
import comove.model.internal.ModelPanel;
import comove.model.internal.Scaling;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import comove.panel.Transformation;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CompletionTest {
  private static final Period START = Period.parse("2000-01");
  private static final int LEAD = 8;
  private static final int PERIODS = 20;

  /** The first two dates are before the sample, and only define the first observation. */
  private static final int[] IRREGULAR = {-5, -2, 1, 4, 5, 6, 10, 12, 13, 18};

  private static final int[] REGULAR = {-5, -2, 1, 4, 7, 10, 13, 16, 19};

  private final double[] latent = new Random(1).doubles(LEAD + PERIODS).toArray();

  /** Observations straight from their definitions: a change is one of cumulated values. */
  private Series observe(SeriesKind kind, int[] dates) {
    boolean change = kind == SeriesKind.CHANGE_SUM || kind == SeriesKind.CHANGE_AVERAGE;
    double[] path = latent.clone();
    if (change) {
      Arrays.parallelPrefix(path, Double::sum);
    }
    double[] values = new double[PERIODS];
    Arrays.fill(values, Double.NaN);
    double previous = 0;
    for (int j = 1; j < dates.length; j++) {
      double sum = Arrays.stream(path, LEAD + dates[j - 1] + 1, LEAD + dates[j] + 1).sum();
      double value =
          switch (kind) {
            case STOCK -> path[LEAD + dates[j]];
            case FLOW_SUM, CHANGE_SUM -> sum;
            case FLOW_AVERAGE, CHANGE_AVERAGE -> sum / (dates[j] - dates[j - 1]);
          };
      if (j > 1) {
        values[dates[j]] = value - (change ? previous : 0);
      }
      previous = value;
    }
    return Series.of("A", START, values);
  }

  private static List<Observation> rows(Panel panel, SeriesKind kind) {
    Spacing spacing = new Spacing(panel, Map.of("A", kind));
    Scaling none = new Scaling(new double[] {0}, new double[] {1});
    return spacing.observations(new ModelPanel(spacing.panel(), none, List.of())).get(0);
  }

  @ParameterizedTest
  @EnumSource(SeriesKind.class)
  void completionIsTheProjectionOntoWhatWasObserved(SeriesKind kind) {
    int[] dates = kind == SeriesKind.CHANGE_SUM ? REGULAR : IRREGULAR;
    Panel panel = Panel.of(List.of(observe(kind, dates))).window(START, START.plus(PERIODS - 1));
    List<Observation> rows = rows(panel, kind);
    assertThat(rows).hasSize(dates.length - 2);
    SimpleMatrix q = new SimpleMatrix(rows.size(), latent.length);
    for (int j = 0; j < rows.size(); j++) {
      for (int lag = 0; lag < rows.get(j).weights().length; lag++) {
        q.set(j, LEAD + rows.get(j).period() - lag, rows.get(j).weights()[lag]);
      }
    }
    double[] y = rows.stream().mapToDouble(Observation::value).toArray();
    assertThat(Matrices.flat(q.mult(new SimpleMatrix(latent)))).containsExactly(y, within(1e-12));

    double[] path = new Random(2).doubles(latent.length).toArray();
    SimpleMatrix common = new SimpleMatrix(path);
    SimpleMatrix expected =
        common.plus(q.pseudoInverse().mult(new SimpleMatrix(y).minus(q.mult(common))));
    new Completion(rows).complete(path, LEAD);
    assertThat(path).containsExactly(Matrices.flat(expected), within(1e-12));
  }

  @Test
  void anExcludedValueStillEndsAFlow() {
    Panel panel =
        Panel.of(List.of(observe(SeriesKind.FLOW_SUM, IRREGULAR)))
            .window(START, START.plus(PERIODS - 1))
            .withExclusions(List.of(new Span(START.plus(10), START.plus(10))));
    assertThat(rows(panel, SeriesKind.FLOW_SUM))
        .extracting(row -> row.weights().length)
        .containsExactly(3, 3, 1, 1, 2, 1, 5);
  }

  @Test
  void whatIrregularSpacingCannotGiveIsRefused() {
    Series series = observe(SeriesKind.FLOW_SUM, IRREGULAR);
    assertThatThrownBy(() -> rows(Panel.of(List.of(series)), SeriesKind.CHANGE_SUM))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("equal spacing")
        .hasMessageContaining("2000-06");
    Series differenced = series.toBuilder().transformation(Transformation.parse("2")).build();
    assertThatThrownBy(() -> rows(Panel.of(List.of(differenced)), SeriesKind.CHANGE_AVERAGE))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("gap before 2000-05");
  }
}
