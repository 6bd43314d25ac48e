package comove.structural.internal;

import static comove.model.internal.algebra.Matrices.flat;
import static comove.model.internal.algebra.Matrices.wrap;

import comove.backend.internal.Cholesky;
import comove.backend.internal.Workers;
import comove.backend.internal.random.Streams;
import comove.model.internal.Fit;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Setting;
import comove.structural.SignRestriction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Identification by signs (Uhlig, 2005). A shock's impact is {@code L q}, for L the Cholesky factor
 * of the innovation covariance and q of length one. Each restriction is linear in q, so the
 * admissible q form a convex cone, which is sampled uniformly by rejection.
 */
final class SignSearch {
  private static final int DRAW_STREAM = 40;
  private static final int CENTRE_STREAM = 41;

  private final Assumption.Signs signs;
  private final List<Responder> targets = new ArrayList<>();
  private final int horizon;
  private final long seed;

  SignSearch(Fit fit, Assumption.Signs signs, long seed) {
    this.signs = signs;
    this.seed = seed;
    horizon = signs.restrictions().stream().mapToInt(SignRestriction::to).max().orElseThrow();
    for (SignRestriction one : signs.restrictions()) {
      targets.add(
          Responder.of(fit, one.series(), new Responder.Form(one.levels(), false, false, horizon)));
    }
  }

  /** Whether the restrictions fix the sign of a target's move on impact. */
  boolean restrictsImpact(Responder target) {
    return IntStream.range(0, targets.size())
        .anyMatch(
            r ->
                targets.get(r).name().equals(target.name())
                    && signs.restrictions().get(r).from() == 0);
  }

  /** The impact of a random admissible shock in a draw, if the search finds one. */
  Optional<double[]> any(Draws draws, int draw, Draws.Var var) {
    double[] root = var.covariance().clone();
    if (!Cholesky.tryFactor(root, var.factors())) {
      return Optional.empty();
    }
    Cone cone = new Cone(draws, draw, var, root, DRAW_STREAM);
    for (int tried = 0; tried < signs.rotations(); tried++) {
      if (cone.next()) {
        return Optional.of(cone.impact(cone.q));
      }
    }
    return Optional.empty();
  }

  /**
   * The impact at the mean admissible direction of draw 0. Unlike a pointwise median of responses,
   * it is that of one shock, and by convexity an admissible one.
   *
   * @throws InputException if the search finds no admissible shock
   */
  double[] central(Draws fitted, Remarks remarks) {
    Draws.Var var = fitted.var(0).orElseThrow();
    double[] root = var.covariance().clone();
    Cholesky.factor(root, var.factors(), "the innovation covariance");
    Cone cone = new Cone(fitted, 0, var, root, CENTRE_STREAM);
    double[] sum = new double[var.factors()];
    int found = 0;
    for (int tried = 0; tried < signs.rotations(); tried++) {
      Workers.checkInterrupt();
      if (cone.next()) {
        double length = Math.sqrt(Vectors.dot(cone.q, cone.q));
        Arrays.setAll(sum, a -> sum[a] + cone.q[a] / length);
        found++;
      }
    }
    if (found == 0) {
      throw InputException.of("%s", unmet());
    }
    remarks.note(
        "%d of %d rotations of the fitted model have the signs; the estimate is their mean direction"
            .formatted(found, signs.rotations()));
    return cone.impact(sum);
  }

  /** What to say when the search is in vain. */
  Message unmet() {
    return Message.of(
        "none of %d rotations has the signs %s; relax them, or raise %s",
        signs.rotations(), signs.restrictions(), Setting.ROTATIONS);
  }

  /** The admissible directions in one draw. */
  private final class Cone {
    final double[] q;
    private final double[] root;
    private final ZigguratSampler.NormalizedGaussian normal;

    /** Each has a non-negative inner product with an admissible q. */
    private final List<double[]> faces = new ArrayList<>();

    Cone(Draws draws, int draw, Draws.Var var, double[] root, int stream) {
      this.root = root;
      int k = var.factors();
      q = new double[k];
      normal = ZigguratSampler.NormalizedGaussian.of(Streams.of(seed, stream, draw));
      double[][][] responses = new double[k][][];
      Arrays.setAll(responses, j -> var.responses(flat(wrap(root, k).getColumn(j)), horizon));
      for (int r = 0; r < targets.size(); r++) {
        SignRestriction restriction = signs.restrictions().get(r);
        Responder target = targets.get(r);
        double[] loadings = target.loadings(draws, draw);
        double[][] columns = new double[k][];
        Arrays.setAll(columns, j -> target.response(loadings, responses[j]));
        for (int h = restriction.from(); h <= restriction.to(); h++) {
          double[] face = new double[k];
          for (int j = 0; j < k; j++) {
            face[j] = restriction.sign() * columns[j][h];
          }
          faces.add(face);
        }
      }
    }

    /** Draws a direction, and says whether it or its negative, which is then q, is admissible. */
    boolean next() {
      Arrays.setAll(q, a -> normal.sample());
      boolean above = false;
      boolean below = false;
      for (double[] face : faces) {
        double side = Vectors.dot(face, q);
        above |= side > 0;
        below |= side < 0;
        if (above && below) {
          return false;
        }
      }
      if (below) {
        Arrays.setAll(q, a -> -q[a]);
      }
      return true;
    }

    double[] impact(double[] direction) {
      return flat(wrap(root, q.length).mult(Vectors.unit(wrap(direction, q.length))));
    }
  }
}
