package comove.cli.internal.fit;

import comove.alternating.Alternating;
import comove.alternating.SeriesKind;
import comove.alternating.internal.Options;
import comove.estimate.internal.Stopping;
import comove.model.Idiosyncratic;
import comove.panel.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code --method alternating}. */
@Command
final class AlternatingOptions implements FitMethod {
  private static final int MOST_FACTORS = 10;
  private static final int MOST_LAGS = 5;

  @Option(
      names = "--error-shrinkage",
      paramLabel = "X",
      description = "alternating: shrink the errors' correlations by this share, from 0 to 1.")
  private double shrinkage;

  @Option(
      names = "--kind",
      paramLabel = "NAME=KIND",
      split = ",",
      description =
          "alternating: each value of the series covers the periods since its last, as a stock,"
              + " flow-sum, flow-average, change-sum or change-average.")
  private Map<String, String> kinds = new LinkedHashMap<>();

  @Option(
      names = "--aic-factors",
      paramLabel = "K",
      description = "alternating: the most that --factors auto tries; 10 by default.")
  private @Nullable Integer mostFactors;

  @Option(
      names = "--aic-lags",
      paramLabel = "P",
      description = "alternating: the most that --lags auto tries; 5 by default.")
  private @Nullable Integer mostLags;

  @Override
  public List<String> names() {
    return List.of("alternating");
  }

  @Override
  public Idiosyncratic usualErrors() {
    return Idiosyncratic.FULL;
  }

  @Override
  public boolean choosesOrder() {
    return true;
  }

  @Override
  public Factory factory(Request request) {
    boolean searchFactors = request.order().factorsAutomatic();
    boolean searchLags = request.order().lagsAutomatic();
    if (mostFactors != null && !searchFactors) {
      throw new InputException("--aic-factors needs --factors auto");
    }
    if (mostLags != null && !searchLags) {
      throw new InputException("--aic-lags needs --lags auto");
    }
    int factors = Objects.requireNonNullElse(mostFactors, MOST_FACTORS);
    int lags = Objects.requireNonNullElse(mostLags, MOST_LAGS);
    Map<String, SeriesKind> parsed = new LinkedHashMap<>();
    kinds.forEach((name, label) -> parsed.put(name, SeriesKind.parse(label)));
    Stopping stopping = request.stopping(Options.STOPPING);
    double share = shrinkage;
    return specification -> {
      Alternating.Builder builder =
          Alternating.builder(specification)
              .tolerance(stopping.tolerance())
              .maxIterations(stopping.maxIterations())
              .shrinkage(share);
      parsed.forEach(builder::kind);
      if (searchFactors) {
        builder.searchFactors(factors);
      }
      if (searchLags) {
        builder.searchLags(lags);
      }
      return builder.build();
    };
  }
}
