package comove.estimate.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.internal.PlainKernels;
import comove.model.internal.Factors;
import comove.model.internal.algebra.Matrices;
import comove.panel.InputException;
import comove.statespace.internal.Dynamics;
import comove.statespace.internal.FactorParameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleEVD;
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
  /** Anchors whose loadings have a larger condition number cannot tell the factors apart. */
  private static final double WORST_CONDITION = 1e6;

  /** Normalises parameters with a stationary VAR and a path, by period and factor. */
  public static Normalisation of(Problem problem, FactorParameters parameters, double[][] path) {
    Rotation rotation =
        new Rotation(
            problem.rule() == Problem.Rule.ANCHORS && !problem.restrictions().anchorsBind()
                ? anchored(problem, parameters)
                : principal(problem, parameters));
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

  private static SimpleMatrix anchored(Problem problem, FactorParameters parameters) {
    SimpleMatrix loadings = wrap(parameters.loadings(), problem.data().size());
    SimpleMatrix rows = new SimpleMatrix(problem.latent(), problem.shape().factors());
    for (int factor = 0; factor < problem.latent(); factor++) {
      int series = problem.anchors().get(factor);
      rows.insertIntoThis(
          factor, 0, loadings.extractMatrix(series, series + 1, 0, rows.getNumCols()));
    }
    if (!(rows.cols(0, problem.latent()).conditionP2() < WORST_CONDITION)) {
      throw new InputException(
          "the anchors "
              + String.join(", ", problem.specification().anchors())
              + " load on the factors too much alike; choose others");
    }
    return rows;
  }

  private static SimpleMatrix principal(Problem problem, FactorParameters parameters) {
    int latent = problem.latent();
    int k = problem.shape().factors();
    SimpleMatrix rows = new SimpleMatrix(latent, k);
    if (latent == 0) {
      return rows;
    }
    Freedom freedom = problem.restrictions().freedom();
    // Bai, Li and Lu (2016): take out of each innovation the share of those that it can absorb.
    SimpleMatrix q = wrap(parameters.dynamics().innovation().covariance(), k);
    for (int a = 0; a < latent; a++) {
      SimpleMatrix row = selector(List.of(a), k);
      if (!freedom.absorbed(a).isEmpty()) {
        SimpleMatrix others = selector(freedom.absorbed(a), k);
        SimpleMatrix across = q.mult(others.transpose());
        SimpleMatrix slopes =
            Matrices.divide(row.mult(across), others.mult(across), "the innovation covariance");
        row = row.minus(slopes.mult(others));
      }
      rows.insertIntoThis(a, 0, row);
    }
    SimpleMatrix variance =
        problem.shape().lags() == 0
            ? q
            : wrap(parameters.dynamics().initial().covariance(), k * problem.shape().lags())
                .extractMatrix(0, k, 0, k);
    SimpleMatrix loadings =
        wrap(parameters.loadings(), problem.data().size())
            .cols(0, latent)
            .mult(rows.cols(0, latent).invert());
    for (List<Integer> peers :
        IntStream.range(0, latent).mapToObj(freedom::peers).distinct().toList()) {
      if (!peers.isEmpty()) {
        SimpleMatrix pick = selector(peers, latent);
        SimpleMatrix own = pick.mult(rows);
        SimpleMatrix root =
            Matrices.cholesky(own.mult(variance).mult(own.transpose()), "the factors' covariance");
        SimpleMatrix turned =
            axes(loadings.mult(pick.transpose().mult(root))).mult(root.solve(own));
        for (int j = 0; j < peers.size(); j++) {
          rows.insertIntoThis(peers.get(j), 0, turned.rows(j, j + 1));
        }
      }
    }
    return rows;
  }

  /** These rows of an identity matrix. */
  private static SimpleMatrix selector(List<Integer> rows, int size) {
    SimpleMatrix selector = new SimpleMatrix(rows.size(), size);
    for (int j = 0; j < rows.size(); j++) {
      selector.set(j, rows.get(j), 1);
    }
    return selector;
  }

  /** The signed eigenvectors of Λ'Λ as rows, the largest eigenvalue first. */
  private static SimpleMatrix axes(SimpleMatrix loadings) {
    int n = loadings.getNumCols();
    SimpleEVD<SimpleMatrix> eigen = Matrices.symmetric(loadings.transpose().mult(loadings)).eig();
    List<Integer> order =
        IntStream.range(0, n)
            .boxed()
            .sorted(Comparator.comparingDouble(a -> -eigen.getEigenvalue(a).real))
            .toList();
    SimpleMatrix axes = new SimpleMatrix(n, n);
    for (int row = 0; row < n; row++) {
      SimpleMatrix axis = eigen.getEigenVector(order.get(row));
      SimpleMatrix along = loadings.mult(axis);
      double sign = along.elementMax() >= -along.elementMin() ? 1 : -1;
      axes.setRow(row, 0, flat(axis.scale(sign)));
    }
    return axes;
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
