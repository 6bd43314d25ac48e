package comove.statespace.internal;

import java.util.List;

/**
 * Every variable as a constant plus a combination of unknowns, {@code v = c + M u}. A free variable
 * is one unknown; a pivot is what its {@link Constraints} make it. This is M.
 */
final class Unknowns {
  /** Variable v has the terms from {@code start[v]} below {@code start[v + 1]}. */
  final int[] start;

  final int[] unknown;
  final double[] coefficient;
  final boolean[] pivot;
  final int count;

  /**
   * Numbers the free variables.
   *
   * @param order variables in time order; one that is not listed is the constant zero
   */
  Unknowns(int variables, int[] order, List<Constraints.Solution> solutions) {
    start = new int[variables + 1];
    pivot = new boolean[variables];
    for (Constraints.Solution solution : solutions) {
      pivot[solution.variable()] = true;
      start[solution.variable() + 1] = solution.free().size();
    }
    for (int v : order) {
      if (!pivot[v]) {
        start[v + 1] = 1;
      }
    }
    for (int v = 0; v < variables; v++) {
      start[v + 1] += start[v];
    }
    unknown = new int[start[variables]];
    coefficient = new double[start[variables]];
    int next = 0;
    for (int v : order) {
      if (!pivot[v]) {
        unknown[start[v]] = next++;
        coefficient[start[v]] = 1;
      }
    }
    count = next;
    for (Constraints.Solution solution : solutions) {
      int at = start[solution.variable()];
      for (Constraints.Term term : solution.free()) {
        unknown[at] = unknown[start[term.index()]];
        coefficient[at++] = term.weight();
      }
    }
  }

  int variables() {
    return pivot.length;
  }

  /** {@code v += M u}. */
  void expand(double[] u, double[] v) {
    for (int i = 0; i < pivot.length; i++) {
      for (int term = start[i]; term < start[i + 1]; term++) {
        v[i] += coefficient[term] * u[unknown[term]];
      }
    }
  }

  /** {@code u += M' v}. */
  void contract(double[] v, double[] u) {
    for (int i = 0; i < pivot.length; i++) {
      for (int term = start[i]; term < start[i + 1]; term++) {
        u[unknown[term]] += coefficient[term] * v[i];
      }
    }
  }
}
