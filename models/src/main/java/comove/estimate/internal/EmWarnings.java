package comove.estimate.internal;

import comove.model.Block;
import comove.model.LowFrequencyErrors;
import comove.model.Specification;
import comove.model.internal.Limits;
import comove.panel.Message;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import comove.panel.internal.Symptoms;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.Measurement;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** What the user should know about a fit by EM. */
final class EmWarnings {
  private EmWarnings() {}

  static List<String> of(Problem problem, FactorParameters normalised) {
    Messages warnings = new Messages();
    warnings.addAll(problem.warnings());
    Symptoms.trends(problem.data().panel()).ifPresent(warnings::add);
    idle(problem).ifPresent(warnings::add);
    floor(problem, normalised).ifPresent(warnings::add);
    if (problem.rule() == Problem.Rule.ANCHORS
        && !problem.observed().isEmpty()
        && problem.slow().length > 0) {
      warnings.add("the anchors pin down the factors, so the slow series are not restricted");
    }
    compound(problem).ifPresent(warnings::add);
    unusedBlocks(problem).ifPresent(warnings::add);
    unidentified(problem).ifPresent(warnings::add);
    warnings.addAll(WeakFactors.warnings(problem, normalised));
    return warnings;
  }

  private static Optional<String> floor(Problem problem, FactorParameters parameters) {
    List<String> floored =
        IntStream.range(0, problem.data().size())
            .filter(i -> parameters.variance()[i] == Limits.VARIANCE_FLOOR)
            .mapToObj(problem.data().panel().names()::get)
            .toList();
    return floored.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "the error variance is at its floor, 1e-4 of the series' own, for "
                + String.join(", ", floored));
  }

  private static Optional<Message> compound(Problem problem) {
    long count =
        problem.data().measurements().stream()
            .filter(one -> one.kind() == Measurement.Kind.COMPOUND)
            .count();
    return count == 0 || problem.specification().lowFrequencyErrors() != LowFrequencyErrors.AUTO
        ? Optional.empty()
        : Optional.of(
            Message.of(
                "exact errors would be slow for %d aggregated series, so each observation has one"
                    + " compound error; %s overrides this",
                count, Setting.LOW_FREQUENCY_ERRORS.to(LowFrequencyErrors.EXACT)));
  }

  private static Optional<Message> idle(Problem problem) {
    boolean aggregated =
        problem.data().measurements().stream()
            .anyMatch(one -> one.factor() < 0 && (!one.fixed() || one.weights().length > 1));
    return aggregated || problem.specification().lowFrequencyErrors() == LowFrequencyErrors.AUTO
        ? Optional.empty()
        : Optional.of(
            Message.of(
                "%s has no effect, since no series with an error covers several periods; leave it"
                    + " out",
                Setting.LOW_FREQUENCY_ERRORS));
  }

  private static Optional<Message> unusedBlocks(Problem problem) {
    List<Block> used = problem.specification().blocks();
    List<String> unused =
        problem.data().panel().series().stream()
            .flatMap(series -> series.blocks().stream())
            .distinct()
            .filter(name -> used.stream().noneMatch(block -> block.name().equalsIgnoreCase(name)))
            .toList();
    return unused.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Message.of(
                "these blocks of the sheet have no factors, since %s does not name them: %s",
                Setting.BLOCKS, String.join(",", unused)));
  }

  private static Optional<String> unidentified(Problem problem) {
    Specification specification = problem.specification();
    int open =
        specification.restrictions().isEmpty() && specification.blocks().isEmpty()
            ? 0
            : problem.restrictions().freedom().combined();
    return open == 0
        ? Optional.empty()
        : Optional.of(
            "the restrictions leave the latent factors free to turn in "
                + open
                + " ways that no rule settles; forecasts are unaffected, but loadings and"
                + " responses may depend on the starting values");
  }
}
