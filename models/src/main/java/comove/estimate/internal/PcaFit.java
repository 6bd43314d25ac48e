package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.model.internal.Calendars;
import comove.model.internal.Factors;
import comove.model.internal.Feature;
import comove.model.internal.Fit;
import comove.model.internal.Footprint;
import comove.model.internal.algebra.LeastSquaresVar;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.FactorPath;
import comove.statespace.internal.FactorSmoother;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** One fit by principal components and least squares. */
final class PcaFit {
  private PcaFit() {}

  static Fit run(Procedure procedure, Panel panel, Compute compute) {
    Problem problem = procedure.problem(panel, Feature.ORDERING, Feature.LOW_FREQUENCY_ERRORS);
    for (int i : problem.observed()) {
      if (!Calendars.direct(panel, i)) {
        throw InputException.of(
            "the observed factor %s is %s in a %s panel, which needs %s or %s",
            panel.names().get(i),
            Calendars.recording(panel, i),
            panel.frequency().label(),
            Setting.method("em"),
            Setting.method("two-step"));
      }
    }
    Extraction extraction = procedure.extraction(problem, compute);
    double[][] factors =
        switch (problem.rule()) {
          case SLOW -> extraction.purgedComponents(problem.slow(), fast(problem));
          case ORTHOGONAL -> extraction.iteratedComponents();
          case ANCHORS, UNMIXED -> extraction.residualComponents();
        };
    Regressions regressions = new Regressions(problem, extraction, factors);
    LeastSquaresVar var = regressions.var(true);
    int[] all = IntStream.range(0, factors.length).toArray();
    FactorParameters parameters = regressions.parameters(regressions.conditional(var), i -> all);
    double[][] path = new SimpleMatrix(factors).transpose().toArray2();
    smoothWhereBlind(
        problem.with(regressions.data().scaling()),
        extraction.backend(),
        parameters,
        extraction.informed(),
        path);
    Normalisation result =
        problem.rule() == Problem.Rule.ANCHORS
            ? Normalisation.of(problem, parameters, path)
            : new Normalisation(
                parameters,
                new Factors(
                    problem.factorNames(),
                    path,
                    problem.restrictions().ordering(),
                    sentence(problem)));
    boolean onlyFactors = problem.observed().size() == panel.size();
    return regressions.fit(
        procedure, result, onlyFactors ? var.logLikelihood() : Double.NaN, List.of());
  }

  /** The observed factors, counted from the first, that are ordered after the latent ones. */
  static int[] fast(Problem problem) {
    List<Integer> fast = problem.restrictions().fast();
    if (fast.stream().anyMatch(factor -> factor < problem.latent())) {
      throw InputException.of(
          "principal components cannot be ordered on both sides of an observed factor; give %s,"
              + " or use %s",
          Setting.ANCHORS, Setting.method("em"));
    }
    return fast.stream().mapToInt(factor -> factor - problem.latent()).toArray();
  }

  /** Overwrites the periods of the path that principal components say nothing about. */
  private static void smoothWhereBlind(
      Problem problem,
      Backend backend,
      FactorParameters parameters,
      BitSet informed,
      double[][] path) {
    if (informed.cardinality() == path.length) {
      return;
    }
    Footprint.requireFit(problem.shape(), problem.data());
    try (FactorSmoother smoother = new FactorSmoother(backend, problem.shape(), problem.data())) {
      FactorPath mean = smoother.smooth(parameters, FactorSmoother.Detail.MEAN).mean();
      double[][] smoothed = EmFit.sample(problem, mean);
      Arrays.setAll(path, t -> informed.get(t) ? path[t] : smoothed[t]);
    }
  }

  private static String sentence(Problem problem) {
    return switch (problem.rule()) {
      case SLOW ->
          "the latent factors are principal components less the effect of %s, given those of %d slow series"
              .formatted(problem.names(problem.restrictions().fast()), problem.slow().length);
      case ORTHOGONAL ->
          "the latent factors are iterated principal components, and are ordered after "
              + String.join(", ", problem.factorNames().stream().skip(problem.latent()).toList());
      case ANCHORS, UNMIXED ->
          problem.latent() == 0
              ? "all factors are observed"
              : "the factors are principal components, with mean square 1";
    };
  }
}
