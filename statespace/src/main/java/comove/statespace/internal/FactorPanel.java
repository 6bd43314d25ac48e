package comove.statespace.internal;

/** The data that a smoother is built on. It reads each series once and keeps its own copy. */
public interface FactorPanel {
  int periods();

  int size();

  Measurement measurement(int series);

  /** One value for each period, NaN where missing. The caller does not modify it. */
  double[] values(int series);
}
