package comove.model.internal.vintage;

import comove.panel.Series;
import java.math.BigDecimal;
import java.math.MathContext;

/** A change of scale or base: {@code new = factor × old + shift}. */
record Rebasing(double factor, double shift) {
  static final Rebasing NONE = new Rebasing(1, 0);

  /** Fewer digits than files have, so that their rounding does not blur a factor such as 1000. */
  private static final MathContext DIGITS = new MathContext(5);

  static Rebasing rounded(double factor, double shift) {
    return new Rebasing(round(factor), round(shift));
  }

  private static double round(double value) {
    return Double.isFinite(value) ? BigDecimal.valueOf(value).round(DIGITS).doubleValue() : value;
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(round(value)).stripTrailingZeros().toPlainString();
  }

  double[] undo(double[] levels) {
    double[] old = new double[levels.length];
    for (int t = 0; t < old.length; t++) {
      old[t] = (levels[t] - shift) / factor;
    }
    return old;
  }

  Series undo(Series series) {
    return series.toBuilder().values(series.start(), undo(series.values())).build();
  }

  /** The change that is undone by undoing this one and then a further one. */
  Rebasing then(Rebasing further) {
    return new Rebasing(factor * further.factor, shift + factor * further.shift);
  }

  @Override
  public String toString() {
    String scaled = "× " + plain(factor);
    String shifted = (shift < 0 ? "− " : "+ ") + plain(Math.abs(shift));
    return shift == 0 ? scaled : factor == 1 ? shifted : scaled + " " + shifted;
  }
}
