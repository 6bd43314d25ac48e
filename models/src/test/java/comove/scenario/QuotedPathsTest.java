package comove.scenario;

import static comove.testing.QuotedEconomy.END;
import static comove.testing.QuotedEconomy.fit;
import static comove.testing.QuotedEconomy.inUnits;
import static comove.testing.QuotedEconomy.panel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import comove.model.FactorModel;
import comove.model.internal.Fit;
import comove.model.internal.Smoothed;
import comove.panel.Frequency;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import comove.panel.Units;
import comove.statespace.internal.conformance.JointGaussian;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class QuotedPathsTest {
  @Test
  void quotedPathsAreThoseOfTheLevels() {
    Panel panel = panel(Transformation.SECOND_LOG_DIFFERENCE);
    Series prices = panel.series(panel.indexOf("A"));
    var builder =
        WhatIf.builder(fit(panel)).series("A").impulse(Impulse.add("A", 1).in(END.plus(2)));
    WhatIf levels = builder.horizon(16).compute();
    for (Units units : List.of(Units.PERCENT, Units.YEAR_ON_YEAR, Units.ANNUAL)) {
      List<Outcome> quoted =
          builder.horizon(6).units(units).compute().outcomes().stream()
              .filter(one -> one.part() == Part.QUOTED)
              .toList();
      assertThat(quoted).hasSize(units == Units.ANNUAL ? 2 : 6);
      for (Outcome one : quoted) {
        double expected =
            inUnits(
                units,
                one.period(),
                Frequency.MONTHLY,
                month ->
                    month.compareTo(END) <= 0
                        ? prices.value(month)
                        : levels.get("A", Part.LEVEL, month).scenario());
        assertThat(one.scenario()).isCloseTo(expected, within(1e-8));
      }
    }
  }

  /** One level is set three months ahead, which leaves the way there free. */
  @Test
  void bandsAreThoseGivenTheLevelAlone() {
    Panel panel = panel(Transformation.DIFFERENCE);
    FactorModel model = fit(panel);
    Fit fit = Fit.of(model);
    var joint =
        new JointGaussian(fit.shape(), new Smoothed.Padded(fit.data(), 0, 6), fit.parameters(), 4);
    WhatIf result =
        WhatIf.builder(model)
            .impulse(Impulse.add("A", 2).in(END.plus(3)))
            .horizon(4)
            .units(Units.LEVEL)
            .compute();
    double[] set = change(joint, panel, "A", END.plus(1), END.plus(3));
    for (Outcome one : result.outcomes()) {
      if (one.part() == Part.QUOTED && List.of("A", "Q").contains(one.name())) {
        Period first = one.name().equals("A") ? END.plus(1) : Period.parse("1984Q3");
        double[] row = change(joint, panel, one.name(), first, one.period());
        double variance =
            joint.covariance(row, row)
                - Math.pow(joint.covariance(row, set), 2) / joint.covariance(set, set);
        double deviation = (one.upper(0.9) - one.lower(0.9)) / (2 * 1.6448536269514722);
        assertThat(Math.pow(deviation / model.scale(one.name()), 2))
            .as(one.toString())
            .isCloseTo(variance, within(1e-8));
      }
    }
    assertThat(result.get("A", Part.QUOTED, END.plus(3)).response()).isCloseTo(2, within(1e-9));
  }

  private static double[] change(
      JointGaussian joint, Panel panel, String name, Period from, Period to) {
    double[] sum = joint.constant(0);
    for (int step = 0; step <= from.until(to); step++) {
      double[] row = joint.series(panel.indexOf(name), panel.place(from.plus(step)));
      Arrays.setAll(sum, j -> sum[j] + row[j]);
    }
    return sum;
  }
}
