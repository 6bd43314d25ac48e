package comove.statespace.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * Something to estimate, written as a combination of variables and of observations, plus a constant
 * and noise that is independent of both. {@link Estimates} makes and evaluates these.
 */
public final class Quantity {
  record Variable(int variable, double coefficient) {}

  record Observation(int series, int period, double value, double coefficient) {}

  final List<Variable> variables = new ArrayList<>();
  final List<Observation> observations = new ArrayList<>();
  double constant;
  double noiseVariance;

  Quantity() {}

  void add(int variable, double coefficient) {
    variables.add(new Variable(variable, coefficient));
  }
}
