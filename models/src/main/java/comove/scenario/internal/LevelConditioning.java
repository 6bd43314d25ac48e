package comove.scenario.internal;

import comove.backend.Progress;
import comove.backend.internal.Workers;
import comove.model.internal.Smoothed.Cell;
import comove.panel.InputException;
import comove.statespace.internal.Estimates;
import comove.statespace.internal.Quantity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * The conditional forecast of a structured model, given levels.
 *
 * <p>A level is a function of all its series' transformed values since the last known one. Let y
 * stack those values for every impulse. Given the data {@code y = μ + R z} with z standard normal,
 * and the levels say {@code G y = c}, so {@code E[y] = μ + R (G R)⁺ (c − G μ)}. Every other
 * conditional mean is linear in y, so smoothing with E[y] as data gives them all exactly.
 *
 * <p>Where a level compounds growth rates the constraint is not linear. It is then linearised again
 * until y settles, at the most likely path that reaches the levels.
 */
public final class LevelConditioning {
  private static final int MOST_ITERATIONS = 200;
  private static final int MOST_HALVINGS = 60;

  /** A standardised move, or a standard deviation, that counts as none. */
  private static final double NEGLIGIBLE = 1e-9;

  private record Constraint(Placed impulse, double level) {}

  private final List<Cell> cells = new ArrayList<>();
  private final List<Future> owners = new ArrayList<>();
  private final SimpleMatrix mean;
  private final SimpleMatrix root;

  /**
   * The posterior given these impulses, which are in order of time. The caller closes it.
   *
   * @param notes receives what the user should know
   */
  public static Conditional on(
      List<Placed> impulses, Conditional baseline, List<String> notes, Progress progress) {
    if (impulses.isEmpty()) {
      return baseline.assuming(Map.of());
    }
    LevelConditioning conditioning = new LevelConditioning(impulses, baseline, progress);
    SimpleMatrix values = conditioning.mean;
    List<Constraint> constraints = new ArrayList<>();
    for (int j = 0; j < impulses.size(); j++) {
      Placed one = impulses.get(j);
      double[] expected = conditioning.transformed(one, values);
      double level = one.target(expected);
      one.future().change(expected, level); // refuses a level that the series cannot have
      constraints.add(new Constraint(one, level));
      if (j + 1 == impulses.size() || impulses.get(j + 1).place() > one.place()) {
        values = conditioning.solve(constraints, values);
      }
    }
    String curved =
        names(impulses.stream().filter(one -> !one.future().linear() && one.step() > 0).toList());
    if (!curved.isEmpty()) {
      notes.add(
          "the levels of %s compound growth rates, so the scenario is the most likely path to them"
              .formatted(curved));
    }
    SimpleMatrix settled = values;
    return baseline.assuming(
        conditioning.assumed(values, conditioning.cells.size()),
        () -> conditioning.alternatives(constraints, settled));
  }

  /** y moved by each column of R N, where N is an orthonormal basis of the null space of G R. */
  private List<Map<Cell, Double>> alternatives(List<Constraint> constraints, SimpleMatrix values) {
    if (constraints.size() == cells.size()) {
      return List.of();
    }
    SimpleMatrix free =
        root.mult(linearisation(constraints, values).g.mult(root).svd().nullSpace());
    return IntStream.range(0, free.getNumCols())
        .mapToObj(column -> assumed(values.plus(free.getColumn(column)), cells.size()))
        .toList();
  }

  private LevelConditioning(List<Placed> impulses, Conditional baseline, Progress progress) {
    Map<Future, Integer> reach = new LinkedHashMap<>();
    impulses.forEach(one -> reach.merge(one.future(), one.step(), Math::max));
    reach.forEach(
        (future, last) -> {
          for (int step = 0; step <= last; step++) {
            cells.add(new Cell(future.series(), future.place(step)));
            owners.add(future);
          }
        });
    int size = cells.size();
    mean = new SimpleMatrix(size, 1);
    root = new SimpleMatrix(size, size);
    for (int j = 0; j < size; j++) {
      Workers.checkInterrupt();
      mean.set(j, baseline.series(cells.get(j).series(), cells.get(j).period()));
      try (Conditional given = baseline.assuming(assumed(mean, j))) {
        extendRoot(j, given.estimates());
      }
      progress.update("conditioning", j + 1, size);
    }
  }

  /** Row j of R, from the regression of y[j] on the entries before it, which are data here. */
  private void extendRoot(int j, Estimates given) {
    Quantity quantity = given.series(cells.get(j).series(), cells.get(j).period());
    double deviation = Math.sqrt(given.variance(quantity));
    if (!(deviation > NEGLIGIBLE)) {
      throw new InputException(
          owners.get(j).name() + " is fixed by the data and the other impulses, and cannot move");
    }
    double[][] weights = given.observationWeights(quantity);
    for (int l = 0; l < j; l++) {
      double weight = weights[cells.get(l).series()][cells.get(l).period()];
      for (int column = 0; column <= l; column++) {
        root.set(j, column, root.get(j, column) + weight * root.get(l, column));
      }
    }
    root.set(j, j, deviation);
  }

  private Map<Cell, Double> assumed(SimpleMatrix values, int count) {
    Map<Cell, Double> assumed = new HashMap<>();
    for (int j = 0; j < count; j++) {
      assumed.put(cells.get(j), values.get(j));
    }
    return assumed;
  }

  /** The entries of y that an impulse's level depends on, in transformed units. */
  private double[] transformed(Placed impulse, SimpleMatrix values) {
    int from = owners.indexOf(impulse.future());
    return IntStream.rangeClosed(from, from + impulse.step())
        .mapToDouble(j -> impulse.future().transformed(cells.get(j).period(), values.get(j)))
        .toArray();
  }

  private SimpleMatrix solve(List<Constraint> constraints, SimpleMatrix start) {
    List<Placed> curved =
        constraints.stream().map(Constraint::impulse).filter(p -> !p.future().linear()).toList();
    SimpleMatrix values = start;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      Workers.checkInterrupt();
      SimpleMatrix move = linearised(constraints, values).minus(values);
      if (curved.isEmpty() || move.elementMaxAbs() <= NEGLIGIBLE) {
        return values.plus(move);
      }
      for (int i = 0; i < MOST_HALVINGS && !smooth(curved, values.plus(move)); i++) {
        move = move.scale(0.5);
      }
      values = values.plus(move);
      if (!smooth(curved, values)) {
        break;
      }
    }
    throw new InputException(
        "found no path of growth rates to the levels set for %s; set the periods between too"
            .formatted(names(curved)));
  }

  /** Whether these impulses' levels have derivatives at y. */
  private boolean smooth(List<Placed> impulses, SimpleMatrix values) {
    return impulses.stream()
        .flatMapToDouble(one -> Arrays.stream(one.future().gradient(transformed(one, values))))
        .allMatch(Double::isFinite);
  }

  /** E[y] under the constraints as they are linearised at these values. */
  private SimpleMatrix linearised(List<Constraint> constraints, SimpleMatrix values) {
    Linearisation at = linearisation(constraints, values);
    SimpleMatrix shortfall = at.gap.plus(at.g.mult(values.minus(mean)));
    return mean.plus(root.mult(at.g.mult(root).pseudoInverse().mult(shortfall)));
  }

  /** The constraints near some values: {@code G (y − values) = gap}. */
  private record Linearisation(SimpleMatrix g, SimpleMatrix gap) {}

  private Linearisation linearisation(List<Constraint> constraints, SimpleMatrix values) {
    SimpleMatrix g = new SimpleMatrix(constraints.size(), cells.size());
    SimpleMatrix gap = new SimpleMatrix(constraints.size(), 1);
    for (int row = 0; row < constraints.size(); row++) {
      Constraint constraint = constraints.get(row);
      Future future = constraint.impulse().future();
      double[] path = transformed(constraint.impulse(), values);
      double[] gradient = future.gradient(path);
      // Each row is scaled to end in 1, so that no series' units can make it look like rounding.
      double pivot = gradient[gradient.length - 1];
      int from = owners.indexOf(future);
      for (int step = 0; step < gradient.length; step++) {
        g.set(row, from + step, gradient[step] / pivot);
      }
      double distance =
          future.straightened(constraint.level()) - future.straightened(future.level(path));
      gap.set(row, distance / (pivot * future.scale()));
    }
    return new Linearisation(g, gap);
  }

  private static String names(List<Placed> impulses) {
    return impulses.stream()
        .map(one -> one.future().name())
        .distinct()
        .collect(Collectors.joining(", "));
  }
}
