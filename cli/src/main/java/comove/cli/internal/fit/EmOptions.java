package comove.cli.internal.fit;

import comove.estimate.Em;
import comove.estimate.internal.Stopping;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code --method em}. */
@Command
final class EmOptions implements FitMethod {
  @Override
  public List<String> names() {
    return List.of("em");
  }

  @Override
  public Factory factory(Request request) {
    Stopping stopping = request.stopping(Stopping.DEFAULT);
    return specification ->
        Em.builder(specification)
            .tolerance(stopping.tolerance())
            .maxIterations(stopping.maxIterations())
            .build();
  }
}
