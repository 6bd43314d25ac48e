package comove.statespace.internal;

import java.util.List;

/**
 * Every variable as a constant plus a combination of unknowns, {@code v = c + M u}. A free variable
 * is one unknown; the pivot of a constraint is given by the constraint's other variables.
 */
final class Unknowns {
  /** Variable v has the terms from {@code start[v]} below {@code start[v + 1]}. */
  final int[] start;

  final int[] unknown;
  final double[] coefficient;
  final double[] constant;
  final boolean[] pivot;
  final int count;

  /** The logarithm of the density's change of variables: minus that of each pivot weight. */
  final double logJacobian;

  /**
   * Eliminates the pivots.
   *
   * @param order variables in time order; one that is not listed is the constant zero
   */
  Unknowns(int variables, int[] order, List<Constraint> constraints) {
    constant = new double[variables];
    start = new int[variables + 1];
    pivot = new boolean[variables];
    double jacobian = 0;
    for (Constraint constraint : constraints) {
      int v = constraint.pivotVariable();
      pivot[v] = true;
      constant[v] = constraint.value() / constraint.pivotWeight();
      start[v + 1] = constraint.variables().length - 1;
      jacobian -= Math.log(Math.abs(constraint.pivotWeight()));
    }
    logJacobian = jacobian;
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
    for (Constraint constraint : constraints) {
      int term = start[constraint.pivotVariable()];
      for (int j = 0; j < constraint.variables().length; j++) {
        if (j != constraint.pivot()) {
          unknown[term] = unknown[start[constraint.variables()[j]]];
          coefficient[term++] = -constraint.weights()[j] / constraint.pivotWeight();
        }
      }
    }
  }

  int variables() {
    return constant.length;
  }

  /** {@code v += M u}. */
  void expand(double[] u, double[] v) {
    for (int i = 0; i < constant.length; i++) {
      for (int term = start[i]; term < start[i + 1]; term++) {
        v[i] += coefficient[term] * u[unknown[term]];
      }
    }
  }

  /** {@code u += M' v}. */
  void contract(double[] v, double[] u) {
    for (int i = 0; i < constant.length; i++) {
      for (int term = start[i]; term < start[i + 1]; term++) {
        u[unknown[term]] += coefficient[term] * v[i];
      }
    }
  }
}
