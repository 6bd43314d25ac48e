package comove.model.internal.restriction;

import comove.model.Block;
import comove.model.Specification;
import comove.model.internal.algebra.Subspace;
import comove.statespace.internal.fits.Zeros;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** What a specification asks of the factors' VAR. The transition is k × kp: {@code [A₁ … Aₚ]}. */
public final class VarRestrictions {
  private final int k;
  private final int lags;
  private final int[] blockOf;
  private final Subspace transition;

  /**
   * Resolves the names of factors, which have the latent ones first.
   *
   * @throws comove.panel.InputException for an unknown name or a contradiction
   */
  public VarRestrictions(Specification specification, List<String> factors, int lags) {
    this.lags = lags;
    k = factors.size();
    blockOf = new int[k];
    int[] lagsOf = new int[k];
    List<Block> blocks = specification.blocks();
    for (int b = 0, at = 0; b < blocks.size(); at += blocks.get(b++).factors()) {
      Arrays.fill(blockOf, at, at + blocks.get(b).factors(), b);
    }
    Arrays.setAll(
        lagsOf, a -> blocks.isEmpty() ? lags : blocks.get(blockOf[a]).lags().orElse(lags));
    specification
        .equationLags()
        .forEach(
            (name, count) -> {
              int row = Restriction.factor(factors, name);
              lagsOf[row] = Math.min(lagsOf[row], count);
            });
    List<Subspace.Equation> equations = zeros(lagsOf);
    Restriction.Target target =
        new Restriction.Target(
            IntStream.range(0, k).boxed().toList(),
            name -> Restriction.factor(factors, name),
            factors,
            lags);
    specification.restrictions().stream()
        .map(Restriction::parse)
        .filter(restriction -> !restriction.onLoadings())
        .forEach(restriction -> equations.addAll(restriction.expand(target)));
    transition = new Subspace(equations);
  }

  /** Independent VARs, each of its own order. */
  public VarRestrictions(Zeros zeros, int lags) {
    this.lags = lags;
    k = zeros.block().length;
    blockOf = zeros.block();
    transition = new Subspace(zeros(zeros.lags()));
  }

  private List<Subspace.Equation> zeros(int[] lagsOf) {
    List<Subspace.Equation> equations = new ArrayList<>();
    for (int entry = 0; entry < k * k * lags; entry++) {
      int row = entry / (k * lags);
      if (!together(row, entry % k) || entry / k % lags >= lagsOf[row]) {
        equations.add(Subspace.Equation.fixing(entry, 0, "blocks and lags"));
      }
    }
    return equations;
  }

  /** Whether the transition and the innovation covariance are both unrestricted. */
  public boolean isEmpty() {
    return transition.size() == 0;
  }

  /** The transitions that are allowed. */
  public Subspace transition() {
    return transition;
  }

  /** For each coefficient of the transition, false if it is fixed at zero. */
  public boolean[] free() {
    boolean[] free = new boolean[k * k * lags];
    Arrays.fill(free, true);
    transition.fixed().forEach((entry, value) -> free[entry] = value != 0);
    return free;
  }

  /** Whether {@link #free} says all: no coefficient is tied to another or fixed away from zero. */
  public boolean onlyZeros() {
    return transition.fixed().values().stream().filter(value -> value == 0).count()
        == transition.size();
  }

  /** The block whose VAR a factor belongs to: the first for an observed one, or without blocks. */
  public int block(int factor) {
    return blockOf[factor];
  }

  /** Whether two factors are in one VAR; if not, their innovations are uncorrelated. */
  public boolean together(int a, int b) {
    return blockOf[a] == blockOf[b];
  }

  /** Zeroes the covariances between blocks in a k × k matrix, and returns it. */
  public double[] separate(double[] covariance) {
    Arrays.setAll(covariance, at -> together(at / k, at % k) ? covariance[at] : 0);
    return covariance;
  }
}
