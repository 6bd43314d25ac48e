package comove.model.internal;

import comove.model.internal.json.JsonObject;
import comove.panel.Frequency;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Span;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An external instrument, for the bootstrap and the sampler alike. It can travel and be saved.
 *
 * @param start the period of the first value
 * @param values NaN where missing
 */
@SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
public record Instrument(String name, String start, double[] values) implements Serializable {
  /** The transformed values of a series. */
  public static Instrument of(Series series) {
    Panel alone = Panel.of(List.of(series));
    if (series.start().isFiscal()) {
      throw new InputException(
          "the instrument %s is %s, and instruments do not take fiscal periods"
              .formatted(series.name(), series.start().calendar()));
    }
    return new Instrument(series.name(), alone.start().toString(), alone.values(0));
  }

  public static Instrument read(JsonObject json) {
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

  public JsonObject write() {
    List<Integer> offsets =
        IntStream.range(0, values.length).filter(t -> !Double.isNaN(values[t])).boxed().toList();
    return new JsonObject()
        .put("name", name)
        .put("start", start)
        .put("offsets", offsets)
        .put("values", offsets.stream().mapToDouble(t -> values[t]).toArray());
  }

  /**
   * This instrument over the periods of a panel that have an innovation, NaN outside any span.
   *
   * @param skipped how many of the panel's first periods have none
   * @throws InputException if that leaves fewer than {@code fewest} values, or they do not vary
   */
  public Instrument within(Panel panel, int skipped, @Nullable Span span, int fewest) {
    Frequency own = Period.parse(start).frequency();
    if (own != panel.frequency() || panel.start().isFiscal()) {
      throw new InputException(
          "the instrument %s is %s, but must be %s like the panel"
              .formatted(name, own.label(), panel.start().calendar()));
    }
    Period first = panel.start().plus(skipped);
    double[] kept = over(first, panel.length() - skipped);
    for (int t = 0; span != null && t < kept.length; t++) {
      if (t < first.until(span.from().first(first)) || t > first.until(span.to().last(first))) {
        kept[t] = Double.NaN;
      }
    }
    Instrument within = new Instrument(name, first.toString(), kept);
    double[] known = within.known();
    if (known.length < fewest) {
      throw new InputException(
          "the instrument %s has %d values%s where the model has innovations, %s to %s; it needs %d"
              .formatted(
                  name,
                  known.length,
                  span == null ? "" : " in " + span,
                  first,
                  panel.end(),
                  fewest));
    }
    if (Scaling.constant(known) || !Double.isFinite(Arrays.stream(known).map(z -> z * z).sum())) {
      throw new InputException(
          "the instrument %s is constant, or too large to square, from %s to %s"
              .formatted(name, first, panel.end()));
    }
    return within;
  }

  /** The values in so many periods from {@code first}; NaN where there is none. */
  public double[] over(Period first, int periods) {
    int shift = Period.parse(start).last(first).until(first);
    return IntStream.range(shift, shift + periods)
        .mapToDouble(t -> t >= 0 && t < values.length ? values[t] : Double.NaN)
        .toArray();
  }

  /** The values that are not missing. */
  public double[] known() {
    return Arrays.stream(values).filter(z -> !Double.isNaN(z)).toArray();
  }
}
