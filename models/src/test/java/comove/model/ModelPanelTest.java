package comove.model;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import comove.model.internal.ModelPanel;
import comove.model.internal.Scaling;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.statespace.internal.Measurement;
import java.util.List;
import org.junit.jupiter.api.Test;

class ModelPanelTest {
  private static Panel panel(double... values) {
    return Panel.of(List.of(Series.of("X", Period.parse("2000-01"), values)));
  }

  @Test
  void aVintageThatOverflowsOnTheSavedScaleIsRefused() {
    Panel fitted = panel(0.1, 0.2, 0.4);
    ModelPanel data =
        new ModelPanel(fitted, Scaling.of(fitted, 2), List.of(Measurement.exact(new double[] {1})));
    assertThatThrownBy(() -> data.with(panel(0.1, 1e308, 0.4)).values(0))
        .isInstanceOf(InputException.class)
        .hasMessage("X in 2000-02 is too large to standardise");
  }
}
