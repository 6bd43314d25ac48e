package comove.cli.internal.fit;

import comove.estimate.internal.FilledPanel;
import comove.estimate.internal.PcaMethod;
import comove.estimate.internal.StaticMethod;
import comove.estimate.internal.Stopping;
import comove.estimate.internal.TwoStepMethod;
import comove.panel.InputException;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code --method two-step}, {@code pca} and {@code static}. */
@Command
final class ComponentsOptions implements FitMethod {
  @Override
  public List<String> names() {
    return List.of(TwoStepMethod.NAME, PcaMethod.NAME, StaticMethod.NAME);
  }

  @Override
  public Factory factory(Request request) {
    if (request.method().equals(StaticMethod.NAME)) {
      if (request.order().lagsAutomatic()) {
        throw new InputException("--method static has no VAR, so there are no lags to choose");
      }
      Stopping stopping = request.stopping(Stopping.DEFAULT);
      return specification -> StaticMethod.estimator(specification, stopping);
    }
    Stopping stopping = request.stopping(FilledPanel.DEFAULT);
    return request.method().equals(PcaMethod.NAME)
        ? specification -> PcaMethod.estimator(specification, stopping)
        : specification -> TwoStepMethod.estimator(specification, stopping);
  }
}
