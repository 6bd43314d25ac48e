package comove.bayes.internal;

import comove.model.internal.ModelPanel;
import comove.model.internal.Scaling;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.statespace.internal.FactorShape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An instrument as it was given, in a form that can travel and be saved.
 *
 * @param start the period of the first value
 * @param values NaN where missing
 */
@SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
public record Instrument(String name, String start, double[] values) implements Serializable {
  /** The transformed values of a series. */
  public static Instrument of(Series series) {
    Panel alone = Panel.of(List.of(series));
    return new Instrument(series.name(), alone.start().toString(), alone.values(0));
  }

  static Instrument read(JsonObject json) {
    double[] known = json.numbers("values");
    double[] offsets = json.array("offsets", known.length);
    double[] values = new double[known.length == 0 ? 0 : (int) offsets[known.length - 1] + 1];
    Arrays.fill(values, Double.NaN);
    for (int i = 0; i < known.length; i++) {
      if (offsets[i] < 0 || offsets[i] >= values.length) {
        throw new InputException("the instrument's offsets must ascend from 0");
      }
      values[(int) offsets[i]] = known[i];
    }
    return new Instrument(json.text("name"), json.text("start"), values);
  }

  JsonObject write() {
    List<Integer> offsets =
        IntStream.range(0, values.length).filter(t -> !Double.isNaN(values[t])).boxed().toList();
    return new JsonObject()
        .put("name", name)
        .put("start", start)
        .put("offsets", offsets)
        .put("values", offsets.stream().mapToDouble(t -> values[t]).toArray());
  }

  /**
   * The values in so many periods from {@code first}. They are standardised over, and confined to,
   * the periods of the fitted data that have an innovation.
   *
   * @throws InputException if those periods cannot identify a shock among these factors
   */
  double[] standardised(ModelPanel fitted, FactorShape shape, Period first, int periods) {
    Panel panel = fitted.panel();
    Period own = Period.parse(start);
    if (own.frequency() != panel.frequency()) {
      throw new InputException(
          "the instrument %s is %s, but must be %s like the panel"
              .formatted(name, own.frequency().label(), panel.frequency().label()));
    }
    int skipped = Math.max(0, shape.lags() - SampledModel.lead(fitted));
    Period earliest = panel.start().plus(skipped);
    int from = Math.max(0, own.until(earliest));
    int to = Math.min(values.length, own.until(panel.end()) + 1);
    int[] known = IntStream.range(from, to).filter(t -> !Double.isNaN(values[t])).toArray();
    if (known.length < shape.factors() + 2) {
      throw new InputException(
          "the instrument %s has %d values from %s to %s, but %d factors need at least %d"
              .formatted(
                  name, known.length, earliest, panel.end(), shape.factors(), shape.factors() + 2));
    }
    double[] used = Arrays.stream(known).mapToDouble(t -> values[t]).toArray();
    double mean = Diagnostics.mean(used, 0, used.length);
    double scale = Math.sqrt(Diagnostics.variance(used, 0, used.length));
    if (Scaling.constant(used) || !Double.isFinite(scale)) {
      throw new InputException(
          "the instrument %s is constant, or too large to square, from %s to %s"
              .formatted(name, earliest, panel.end()));
    }
    double[] result = new double[periods];
    Arrays.fill(result, Double.NaN);
    for (int t : known) {
      int place = first.until(own) + t;
      if (place >= skipped && place < periods) {
        result[place] = (values[t] - mean) / scale;
      }
    }
    return result;
  }
}
