package comove.report.internal;

import comove.model.internal.json.JsonObject;
import comove.panel.Frequency;
import comove.panel.Period;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.List;
import java.util.function.DoubleFunction;

/** Numbers and dates as the page's data.js reads them. */
final class Encoding {
  private Encoding() {}

  /** Little-endian 32-bit floats in Base64: enough for a chart, and decoded only when drawn. */
  static String floats(double[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    for (double value : values) {
      bytes.putFloat((float) value);
    }
    return Base64.getEncoder().encodeToString(bytes.array());
  }

  /** A path with the limits of its band at each level. */
  static JsonObject curve(
      double[] values,
      List<Double> levels,
      DoubleFunction<double[]> lower,
      DoubleFunction<double[]> upper) {
    return new JsonObject()
        .put("values", floats(values))
        .put("lower", levels.stream().map(level -> floats(lower.apply(level))).toList())
        .put("upper", levels.stream().map(level -> floats(upper.apply(level))).toList());
  }

  /** The first month of a period, counted from January of year 0. */
  static int month(Period period) {
    return 12 * period.year() + period.first(Frequency.MONTHLY).number() - 1;
  }
}
