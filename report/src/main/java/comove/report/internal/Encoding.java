package comove.report.internal;

import comove.model.internal.json.JsonObject;
import comove.panel.Frequency;
import comove.panel.Period;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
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

  /** The start of a period, in months from January of year 0; in average months for a week. */
  static double month(Period period) {
    LocalDate day = period.firstDay();
    return period.frequency() == Frequency.WEEKLY
        ? ChronoUnit.DAYS.between(LocalDate.of(0, 1, 1), day) * step(period) / 7
        : 12 * day.getYear() + day.getMonthValue() - 1;
  }

  /** The length of a period in those months. */
  static double step(Period period) {
    return period.frequency().lengthIn(Frequency.MONTHLY);
  }
}
