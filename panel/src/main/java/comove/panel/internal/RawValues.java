package comove.panel.internal;

import comove.panel.OutlierRule;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Transformation;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The values of a series without the copies that its public methods make, for large panels. */
public final class RawValues {
  /** What {@link Series} lets this class do. */
  public interface Access {
    /** Starts a series on the first values of an array. */
    Series.Builder adopt(String name, Period start, double[] values, int length);

    /** The array that starts with a series' values. */
    double[] array(Series series);

    /** How many those are. */
    int length(Series series);
  }

  private static @Nullable Access granted;

  private RawValues() {}

  /** Called once, when {@link Series} is initialised. */
  public static synchronized void grant(Access access) {
    granted = granted == null ? access : granted;
  }

  private static final class Holder {
    static final Access ACCESS = access();

    private static Access access() {
      Series.of("any", Period.parse("2000"));
      return Objects.requireNonNull(granted);
    }
  }

  /** Starts a series on the first values of an array, which must never change. */
  static Series.Builder adopt(String name, Period start, double[] values, int length) {
    return Holder.ACCESS.adopt(name, start, values, length);
  }

  /** The array that starts with a series' values. Do not modify. */
  public static double[] of(Series series) {
    return Holder.ACCESS.array(series);
  }

  /** How many values a series has. */
  public static int length(Series series) {
    return Holder.ACCESS.length(series);
  }

  /** Whether a series has the base frequency and is used as it is, but for the window. */
  public static boolean areUsed(Panel panel, int i) {
    return areUntransformed(panel, i)
        && panel.exclusions().isEmpty()
        && panel.outliers() == OutlierRule.NONE;
  }

  /** The same, before exclusions and outliers. */
  public static boolean areUntransformed(Panel panel, int i) {
    Series series = panel.series(i);
    return series.transformation() == Transformation.LEVEL
        && series.frequency() == panel.frequency();
  }

  /** Overwrites a slice with the panel's window of a series that has the base frequency. */
  public static void copy(Panel panel, int i, double[] out, int at) {
    Series series = panel.series(i);
    int from = -panel.place(series.start());
    int to = from + panel.length();
    double[] values = of(series);
    int length = length(series);
    int first = Math.min(to, Math.max(from, 0));
    int end = Math.max(first, Math.min(to, length));
    Arrays.fill(out, at, at + first - from, Double.NaN);
    if (first < end) {
      System.arraycopy(values, first, out, at + first - from, end - first);
    }
    Arrays.fill(out, at + end - from, at + to - from, Double.NaN);
  }
}
