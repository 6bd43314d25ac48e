package comove.estimate.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.NumericalException;
import comove.backend.internal.PlainKernels;
import comove.model.internal.Factors;
import comove.panel.InputException;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.fits.Basis;
import comove.statespace.internal.fits.Parameters;
import comove.statespace.internal.fits.Turn;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Turns a fit, whose latent factors have an arbitrary basis, to the one that its rule asks for.
 *
 * <p>Anchors and orthogonal innovations restrict nothing, so the estimator ignores them and they
 * are imposed here, exactly. What freedom is left goes to the form of principal components: latent
 * factors are uncorrelated with unit variance, their loading vectors are orthogonal and in
 * descending order of length, and the largest loading on each is positive. Under restrictions this
 * holds within each set of factors that they leave free to mix; see {@link Freedom}.
 */
public record Normalisation(FactorParameters parameters, Factors factors) {
  /** Normalises parameters with a stationary VAR and a path, by period and factor. */
  public static Normalisation of(Problem problem, FactorParameters parameters, double[][] path) {
    Rotation rotation = rotation(problem, parameters);
    FactorParameters turned = withoutRounding(problem, parameters, rotation.apply(parameters));
    int d = problem.shape().regressors();
    for (int factor = 0; factor < problem.anchors().size(); factor++) {
      int at = problem.anchors().get(factor) * d;
      Arrays.fill(turned.loadings(), at, at + problem.shape().factors(), 0);
      turned.loadings()[at + factor] = 1;
    }
    return new Normalisation(
        turned,
        new Factors(
            problem.factorNames(),
            rotation.apply(path),
            problem.restrictions().ordering(),
            sentence(problem)));
  }

  /** Makes exact again the restrictions that held before a rotation. */
  private static FactorParameters withoutRounding(
      Problem problem, FactorParameters before, FactorParameters turned) {
    LoadingRestrictions loadings = problem.restrictions().loadings();
    int d = problem.shape().regressors();
    for (int at = 0; at < turned.loadings().length; at++) {
      if (before.loadings()[at] == 0 && !loadings.isFree(at / d, at % d)) {
        turned.loadings()[at] = 0;
      }
    }
    loadings.imposeTies(turned.loadings());
    if (problem.restrictions().dynamics().isEmpty()) {
      return turned;
    }
    // The kernels that loading a run uses, so that a saved model is this one bit for bit.
    Dynamics dynamics =
        RestrictedVar.exact(
            problem.restrictions().dynamics(),
            new PlainKernels(),
            problem.shape().factors(),
            turned.dynamics().transition().clone(),
            turned.dynamics().innovation().covariance().clone());
    return new FactorParameters(dynamics, turned.loadings(), turned.ar(), turned.variance());
  }

  /** The rule of a problem, as a backend takes it. */
  static Basis basis(Problem problem) {
    int latent = problem.latent();
    if (problem.rule() == Problem.Rule.ANCHORS && !problem.restrictions().anchorsBind()) {
      return new Basis(array(problem.anchors()), new int[latent][0], new int[0][]);
    }
    Freedom freedom = problem.restrictions().freedom();
    return new Basis(
        new int[0],
        IntStream.range(0, latent).mapToObj(a -> array(freedom.absorbed(a))).toArray(int[][]::new),
        IntStream.range(0, latent)
            .mapToObj(freedom::peers)
            .filter(peers -> !peers.isEmpty())
            .distinct()
            .map(Normalisation::array)
            .toArray(int[][]::new));
  }

  private static int[] array(List<Integer> numbers) {
    return numbers.stream().mapToInt(Integer::intValue).toArray();
  }

  /** The k × k covariance of the factors in one period. */
  static double[] variance(Dynamics dynamics) {
    int k = dynamics.factors();
    return dynamics.lags() == 0
        ? dynamics.innovation().covariance()
        : flat(
            wrap(dynamics.initial().covariance(), k * dynamics.lags()).extractMatrix(0, k, 0, k));
  }

  private static Rotation rotation(Problem problem, FactorParameters parameters) {
    Basis basis = basis(problem);
    try {
      Turn turn = new Turn(basis, Parameters.of(parameters), variance(parameters.dynamics()));
      return new Rotation(
          new SimpleMatrix(problem.latent(), problem.shape().factors(), true, turn.rows()));
    } catch (NumericalException e) {
      if (basis.anchors().length == 0) {
        throw e;
      }
      throw new InputException(
          "the anchors "
              + String.join(", ", problem.specification().anchors())
              + " load on the factors too much alike; choose others",
          e);
    }
  }

  private static String sentence(Problem problem) {
    if (problem.latent() == 0) {
      return "all factors are observed";
    }
    List<String> clauses = new ArrayList<>();
    if (!problem.specification().blocks().isEmpty()) {
      clauses.add("series load on their own blocks, whose VARs are independent");
    }
    if (!problem.specification().restrictions().isEmpty()) {
      clauses.add("the stated restrictions hold");
    }
    if (problem.rule() == Problem.Rule.ANCHORS) {
      clauses.add(
          "each of the anchors "
              + String.join(", ", problem.specification().anchors())
              + " loads on one latent factor alone");
    } else {
      addFreedom(problem, clauses);
    }
    if (!problem.specification().ordering().isEmpty()) {
      clauses.add("the ordering is " + problem.names(problem.restrictions().ordering()));
    }
    return String.join("; ", clauses);
  }

  private static void addFreedom(Problem problem, List<String> clauses) {
    Freedom freedom = problem.restrictions().freedom();
    int latent = problem.latent();
    if (problem.rule() == Problem.Rule.SLOW) {
      clauses.add(
          problem.slow().length
              + " slow series do not load on "
              + problem.names(problem.restrictions().fast()));
    }
    List<Integer> all = IntStream.range(0, latent).boxed().toList();
    for (List<Integer> others : all.stream().map(freedom::absorbed).distinct().toList()) {
      List<Integer> own = all.stream().filter(a -> freedom.absorbed(a).equals(others)).toList();
      if (!others.isEmpty()) {
        clauses.add(
            (own.equals(all)
                    ? "the latent factors' innovations"
                    : "the innovations of " + problem.names(own))
                + " are orthogonal to those of "
                + problem.names(others)
                + (own.equals(all) && others.size() == problem.observed().size()
                    ? ", which amounts to ordering the observed factors first"
                    : ""));
      }
    }
    if (problem.rule() == Problem.Rule.UNMIXED) {
      List<Integer> scaled = all.stream().filter(a -> freedom.open(a, a)).toList();
      if (freedom.complete()) {
        clauses.add("the factors are uncorrelated, with unit variance and orthogonal loadings");
      } else if (!scaled.isEmpty()) {
        clauses.add("the variance is 1 for " + problem.names(scaled));
      }
    }
  }
}
