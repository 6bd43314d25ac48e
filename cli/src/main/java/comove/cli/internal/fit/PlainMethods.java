package comove.cli.internal.fit;

import comove.estimate.Em;
import comove.estimate.internal.Procedure;
import comove.estimate.internal.Procedure.Kind;
import comove.estimate.internal.Stopping;
import comove.panel.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/**
 * {@code --method em}, {@code two-step}, {@code pca} and {@code static}: they have no options of
 * their own.
 */
@Command
final class PlainMethods implements FitMethod {
  @Override
  public List<String> names() {
    return Stream.concat(Stream.of("em"), Arrays.stream(Kind.values()).map(kind -> kind.label))
        .toList();
  }

  @Override
  public Factory factory(Request request) {
    if (request.method().equals("em")) {
      Stopping stopping = request.stopping(Stopping.DEFAULT);
      return specification ->
          Em.builder(specification)
              .tolerance(stopping.tolerance())
              .maxIterations(stopping.maxIterations())
              .build();
    }
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(one -> one.label.equals(request.method()))
            .findAny()
            .orElseThrow();
    if (kind == Kind.STATIC && request.order().lagsAutomatic()) {
      throw new InputException("--method static has no VAR, so there are no lags to choose");
    }
    Stopping stopping = request.stopping(kind.stopping());
    return specification -> new Procedure(kind, specification, stopping);
  }
}
