package comove.meta.internal;

import comove.model.internal.Extras;
import comove.model.internal.Fit;
import comove.model.internal.algebra.Matrices;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import java.util.Arrays;
import java.util.Map;

/**
 * All that the recursion needs. Arrays are shared and never modified.
 *
 * @param loadings λ, N × r(q + 1), the newest lag first
 * @param transition r × rs: {@code [Γ₁ … Γₛ]}
 * @param errorAr A, N × p
 * @param staticLoadings Λ, N × R
 * @param dynamicWeights W, R × r
 * @param fillCorrelation for each series, the autocorrelation by which its holes are filled
 */
@SuppressWarnings("ArrayRecordComponent") // shared read-only arrays; never compared
public record MetaParameters(
    double[][] loadings,
    double[][] transition,
    double[][] errorAr,
    double[][] staticLoadings,
    double[][] dynamicWeights,
    double[] fillCorrelation) {

  /** The parameters of a meta fit, from its common ones and its own keys. */
  public static MetaParameters of(Fit fit) {
    JsonObject keys = fit.extras().keys();
    int size = fit.panel().size();
    int dynamic = fit.shape().factors();
    try {
      int count = keys.integer("staticFactors");
      double[] correlation = keys.array("fillCorrelation", size);
      if (count < dynamic || !Arrays.stream(correlation).allMatch(rho -> Math.abs(rho) < 1)) {
        throw new InputException("\"staticFactors\" or \"fillCorrelation\" is out of range");
      }
      return new MetaParameters(
          Matrices.rows(fit.parameters().loadings(), size),
          Matrices.rows(fit.parameters().dynamics().transition(), dynamic),
          Matrices.rows(keys.array("errorAr", size, keys.integer("errorLags")), size),
          Matrices.rows(keys.array("staticLoadings", size, count), size),
          Matrices.rows(keys.array("dynamicWeights", count, dynamic), count),
          correlation);
    } catch (InputException e) {
      throw new InputException(
          "the saved meta model is damaged: " + e.getMessage() + "; fit it again", e);
    }
  }

  Extras extras() {
    return new Extras(
        new JsonObject()
            .put("staticFactors", dynamicWeights.length)
            .put("errorLags", errorLags())
            .put("errorAr", errorAr)
            .put("staticLoadings", staticLoadings)
            .put("dynamicWeights", dynamicWeights)
            .put("fillCorrelation", fillCorrelation),
        Map.of());
  }

  int factors() {
    return transition.length;
  }

  int errorLags() {
    return errorAr[0].length;
  }
}
