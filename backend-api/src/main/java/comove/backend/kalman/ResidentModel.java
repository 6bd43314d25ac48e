package comove.backend.kalman;

import static comove.backend.Scope.Op.PLAIN;

import comove.backend.Matrix;
import comove.backend.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** A model's equations on the backend, and each period's measurement cut to what was observed. */
final class ResidentModel {
  /** An equation on the backend. The intercept is a row. */
  record Linear(Matrix intercept, Matrix matrix, Matrix covariance) {}

  private final Scope scope;
  private final Observations data;
  private final List<Linear> transitions;
  private final List<Linear> measurements;
  private final Matrix observedMatrix;
  private final Matrix observedRows;
  private final Matrix observedCovariance;
  private int gathered = -1;

  ResidentModel(Scope scope, StateSpace model, Observations data) {
    this.scope = scope;
    this.data = data;
    transitions = upload(model.transitions, model.states(), true);
    measurements = upload(model.measurements, model.states(), false);
    int partial = 0;
    for (int t = 0; t < data.periods; t++) {
      partial = data.count(t) < model.series() ? Math.max(partial, data.count(t)) : partial;
    }
    observedMatrix = scope.allocate(partial, model.states());
    observedRows = scope.allocate(partial, model.series());
    observedCovariance = scope.allocate(partial, partial);
  }

  /** The values of a model's equations, where those that periods share count once. */
  static long values(StateSpace model) {
    Set<double[]> arrays = Collections.newSetFromMap(new IdentityHashMap<>());
    for (List<Equation> equations : List.of(model.transitions, model.measurements)) {
      equations.forEach(
          each -> Collections.addAll(arrays, each.intercept, each.matrix, each.noise.values));
    }
    return arrays.stream().mapToLong(values -> values.length).sum();
  }

  private List<Linear> upload(List<Equation> equations, int inputs, boolean withIntercepts) {
    var intercepts = new IdentityHashMap<double[], Matrix>();
    var matrices = new IdentityHashMap<double[], Matrix>();
    var covariances = new IdentityHashMap<double[], Matrix>();
    int n = equations.get(0).outputs();
    List<Linear> uploaded = new ArrayList<>();
    // Observations has already subtracted the measurement's intercepts.
    double[] zeros = new double[n];
    for (Equation each : equations) {
      uploaded.add(
          new Linear(
              intercepts.computeIfAbsent(
                  withIntercepts ? each.intercept : zeros, values -> scope.upload(values, 1, n)),
              matrices.computeIfAbsent(each.matrix, values -> scope.upload(values, n, inputs)),
              covariances.computeIfAbsent(
                  each.noise.values, values -> scope.upload(values, n, n))));
    }
    return uploaded;
  }

  Linear transition(int period) {
    return transitions.get(period % transitions.size());
  }

  /** The rows of Z and the rows and columns of H that were observed; valid until the next call. */
  Linear measurement(int period) {
    Linear whole = measurements.get(period % measurements.size());
    int count = data.count(period);
    if (count == whole.matrix().rows()) {
      return whole;
    }
    Matrix matrix = observedMatrix.block(0, 0, count, observedMatrix.columns());
    Matrix covariance = observedCovariance.block(0, 0, count, count);
    int[] runs = data.runs(period);
    if (gathered < 0
        || (period - gathered) % measurements.size() != 0
        || !Arrays.equals(runs, data.runs(gathered))) {
      gatherRows(runs, whole.matrix(), matrix);
      gatherRows(runs, whole.covariance(), observedRows);
      for (int run = 0, to = 0; run < runs.length; run += 2) {
        int size = runs[run + 1] - runs[run];
        copy(observedRows.block(0, runs[run], count, size), covariance.block(0, to, count, size));
        to += size;
      }
      gathered = period;
    }
    return new Linear(whole.intercept().block(0, 0, 1, count), matrix, covariance);
  }

  private void gatherRows(int[] runs, Matrix source, Matrix target) {
    int width = source.columns();
    for (int run = 0, to = 0; run < runs.length; run += 2) {
      int size = runs[run + 1] - runs[run];
      copy(source.block(runs[run], 0, size, width), target.block(to, 0, size, width));
      to += size;
    }
  }

  private void copy(Matrix source, Matrix target) {
    scope.add(1, PLAIN, source, 0, target);
  }
}
