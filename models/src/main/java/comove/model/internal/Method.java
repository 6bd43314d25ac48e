package comove.model.internal;

import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.model.Estimator;
import comove.panel.InputException;
import comove.panel.Panel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/**
 * What analyses need from the estimator that made a fit. Each estimator registers one with {@link
 * ServiceLoader}, so that no analysis depends on any estimator.
 */
public interface Method {
  /** The method of a fit. */
  static Method of(Fit fit) {
    for (Method method : ServiceLoader.load(Method.class, Method.class.getClassLoader())) {
      if (method.name().equals(fit.method())) {
        return method;
      }
    }
    throw new InputException("this release does not know the method \"" + fit.method() + "\"");
  }

  /** The name in {@code --method} and in {@code model.json}. */
  String name();

  /** The estimator with the options that made this fit, for fitting it again. */
  Estimator estimator(Fit fit);

  /**
   * Fits the model again to panels of the same shape, as a bootstrap does. A result is absent where
   * the estimator broke down on its panel, and never depends on the other panels.
   */
  default List<Optional<Fit>> refit(Fit fit, List<Panel> panels, Compute compute) {
    Estimator estimator = estimator(fit);
    List<Optional<Fit>> fits = new ArrayList<>();
    for (Panel panel : panels) {
      try {
        fits.add(Optional.of(Fit.of(estimator.fit(panel, compute))));
      } catch (NumericalException | InputException e) {
        fits.add(Optional.empty());
      }
    }
    return fits;
  }

  /**
   * Whether a fit's common parameters are its whole model, so that {@link Smoothed} applies to it.
   * A method that says no overrides {@link #predictor}.
   */
  default boolean structured(Fit fit) {
    return true;
  }

  /** The posterior draws of a Bayesian fit. */
  default Optional<ParameterDraws> draws(Fit fit) {
    return Optional.empty();
  }

  /**
   * Applies a fit to data.
   *
   * @param data the fit's series, in its order and with its scaling
   * @param before how many periods before the data are wanted
   * @param after how many periods after them are wanted
   */
  default Predictor predictor(Fit fit, ModelPanel data, int before, int after, Compute compute) {
    return new Smoothed(fit, data, before, after, compute);
  }
}
