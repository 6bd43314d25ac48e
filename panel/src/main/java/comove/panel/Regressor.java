package comove.panel;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A known cause of a series' mean, such as a strike or a change of tax. A model estimates its
 * coefficient, and never forecasts it. Immutable.
 */
public final class Regressor {
  private final @Nullable Series data;

  /** A dummy's first period, and its last unless it never ends. */
  private final @Nullable Period from;

  private final @Nullable Period to;

  /** The offsets of the data's first and last transformed values. */
  private final int first;

  private final int last;

  private Regressor(@Nullable Series data, @Nullable Period from, @Nullable Period to) {
    this.data = data;
    this.from = from;
    this.to = to;
    int start = 0;
    int end = data == null ? -1 : data.length() - 1;
    while (data != null && start <= end && !data.has(start)) {
      start++;
    }
    while (data != null && start <= end && !data.has(end)) {
      end--;
    }
    first = start;
    last = end;
  }

  /**
   * The transformed values of a series. After its last value it keeps that value, and before its
   * first that one; it may have no gap between them.
   */
  public static Regressor of(Series data) {
    return new Regressor(data.toBuilder().seasonal(false).regressors().build(), null, null);
  }

  /**
   * A dummy, which is 1 in the periods that overlap a span and otherwise 0.
   *
   * @param span a period, {@code FROM:TO}, or {@code FROM:} for a change that lasts
   */
  public static Regressor dummy(String span) {
    String text = span.strip();
    if (text.endsWith(":")) {
      return new Regressor(null, Period.parse(text.substring(0, text.length() - 1)), null);
    }
    Span closed = Span.parse(text);
    return new Regressor(null, closed.from(), closed.to());
  }

  /** The name of its data, or a dummy's span. */
  public String name() {
    if (data != null) {
      return data.name();
    }
    if (to == null) {
      return from + ":";
    }
    return Objects.equals(from, to) ? to.toString() : from + ":" + to;
  }

  /** Its data, unless it is a dummy. */
  public Optional<Series> data() {
    return Optional.ofNullable(data);
  }

  /**
   * The value in a period of any frequency, over which finer data are averaged. Data that are empty
   * give zero.
   *
   * @throws InputException if the period is in a gap of the data
   */
  public double value(Period period) {
    if (data == null) {
      boolean begun = from != null && from.first(period).until(period) >= 0;
      return begun && (to == null || period.until(to.last(period)) >= 0) ? 1 : 0;
    }
    int start = data.start().until(period.first(data.start()));
    int end = data.start().until(period.last(data.start()));
    double sum = 0;
    for (int t = start; t <= end && first <= last; t++) {
      sum += data.transformed(Math.max(first, Math.min(last, t)));
      if (Double.isNaN(sum)) {
        throw new InputException(
            "the regressor %s has no value in %s; fill it in, with 0 where nothing happened"
                .formatted(name(), data.start().plus(t)));
      }
    }
    return sum / (end - start + 1);
  }

  /** Whether {@link #value} is known in all of a period, and is not carried over from another. */
  public boolean covers(Period period) {
    return data == null
        || (data.start().until(period.first(data.start())) >= first
            && data.start().until(period.last(data.start())) <= last);
  }

  Regressor truncate(Period end) {
    return data == null ? this : new Regressor(data.truncate(end), null, null);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Regressor that
        && name().equals(that.name())
        && Objects.equals(data, that.data);
  }

  @Override
  public int hashCode() {
    return name().hashCode();
  }

  @Override
  public String toString() {
    return name();
  }
}
