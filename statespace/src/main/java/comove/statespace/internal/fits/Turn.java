package comove.statespace.internal.fits;

import static comove.statespace.internal.fits.Algebra.matrix;
import static comove.statespace.internal.fits.Algebra.values;

import comove.backend.NumericalException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleEVD;
import org.ejml.simple.SimpleMatrix;

/** The change of basis H that a {@link Basis} asks of one fit. */
public final class Turn {
  private final Basis basis;
  private final int k;
  private final SimpleMatrix forward;

  /**
   * Works out H.
   *
   * @param variance V, the k × k covariance of the factors
   * @throws NumericalException if the anchors or the factors are collinear
   */
  public Turn(Basis basis, Parameters parameters, double[] variance) {
    this.basis = basis;
    k = (int) Math.round(Math.sqrt(variance.length));
    forward = SimpleMatrix.identity(k);
    SimpleMatrix loadings =
        matrix(parameters.loadings(), parameters.loadings().length / parameters.ar().length);
    if (basis.anchors().length > 0) {
      anchor(loadings);
    } else if (basis.latent() > 0) {
      absorb(matrix(parameters.covariance(), k));
      int latent = basis.latent();
      SimpleMatrix own = Algebra.inverse(forward.extractMatrix(0, latent, 0, latent));
      SimpleMatrix turned = loadings.cols(0, latent).mult(own);
      for (int[] peers : basis.peers()) {
        orthogonalise(peers, turned, variance);
      }
    }
  }

  private void anchor(SimpleMatrix loadings) {
    int latent = basis.latent();
    for (int a = 0; a < latent; a++) {
      forward.setRow(a, loadings.getRow(basis.anchors()[a]).cols(0, k));
    }
    if (!(forward.extractMatrix(0, latent, 0, latent).conditionP2() < Basis.WORST_CONDITION)) {
      throw new NumericalException("the anchors load on the factors too much alike");
    }
  }

  /** Bai, Li and Lu (2016): takes out of each innovation the share of those that it can absorb. */
  private void absorb(SimpleMatrix q) {
    for (int a = 0; a < basis.latent(); a++) {
      if (basis.absorbed()[a].length > 0) {
        SimpleMatrix others = selector(basis.absorbed()[a], k);
        SimpleMatrix across = others.mult(q);
        SimpleMatrix slopes =
            Algebra.solve(
                across.mult(others.transpose()), across.getColumn(a), "the innovation covariance");
        forward.setRow(a, forward.getRow(a).minus(slopes.transpose().mult(others)));
      }
    }
  }

  private void orthogonalise(int[] peers, SimpleMatrix loadings, double[] variance) {
    SimpleMatrix own = selector(peers, k).mult(forward);
    SimpleMatrix root =
        Algebra.root(
            matrix(Algebra.congruent(variance, own), peers.length), "the factors' covariance");
    SimpleMatrix pick = selector(peers, basis.latent()).transpose();
    SimpleMatrix turned = axes(loadings.mult(pick.mult(root))).mult(root.solve(own));
    for (int j = 0; j < peers.length; j++) {
      forward.setRow(peers[j], turned.getRow(j));
    }
  }

  /** These rows of an identity matrix. */
  private static SimpleMatrix selector(int[] rows, int size) {
    SimpleMatrix selector = new SimpleMatrix(rows.length, size);
    for (int j = 0; j < rows.length; j++) {
      selector.set(j, rows[j], 1);
    }
    return selector;
  }

  /** The signed eigenvectors of Λ'Λ as rows, the largest eigenvalue first. */
  private static SimpleMatrix axes(SimpleMatrix loadings) {
    int n = loadings.getNumCols();
    SimpleMatrix gram = loadings.transpose().mult(loadings);
    SimpleEVD<SimpleMatrix> eigen = gram.plus(gram.transpose()).scale(0.5).eig();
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
      axes.setRow(row, 0, values(axis.scale(sign)));
    }
    return axes;
  }

  /** The first L rows of H. */
  public double[] rows() {
    return Arrays.copyOf(values(forward), basis.latent() * k);
  }

  /** A path of T × k in the new basis. */
  public double[] apply(double[] path) {
    return values(matrix(path, k).mult(forward.transpose()));
  }

  /** The parameters in the new basis, with the zeros and the anchors exact. */
  public Parameters apply(Parameters from, Zeros zeros) {
    double[] transition = Algebra.similar(from.transition(), forward);
    int state = transition.length / k;
    Arrays.setAll(
        transition, at -> zeros.freeTransition(at / state, at % state) ? transition[at] : 0);
    double[] covariance = Algebra.congruent(from.covariance(), forward);
    Arrays.setAll(
        covariance, at -> zeros.block()[at / k] == zeros.block()[at % k] ? covariance[at] : 0);
    double[] loadings = values(matrix(from.loadings(), k).mult(Algebra.inverse(forward)));
    Arrays.setAll(loadings, at -> zeros.freeLoadings()[at] ? loadings[at] : from.loadings()[at]);
    int d = loadings.length / from.ar().length;
    for (int a = 0; a < basis.anchors().length; a++) {
      int at = basis.anchors()[a] * d;
      Arrays.fill(loadings, at, at + k, 0);
      loadings[at + a] = 1;
    }
    return new Parameters(
        transition, covariance, loadings, from.ar(), from.variance(), from.means());
  }
}
