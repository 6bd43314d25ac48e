package comove.scenario;

import comove.model.internal.Labels;
import java.util.Locale;

/** What an {@link Outcome} measures. Unless it says otherwise, it is in transformed units. */
public enum Part {
  /** A series in its original units: the transformed path, taken back. */
  LEVEL,
  /** A series as it is modelled: the sum of its common and idiosyncratic parts. */
  TRANSFORMED,
  /** The series' mean, and what the factors add to it. */
  COMMON,
  /** The rest of the series. */
  IDIOSYNCRATIC,
  /** A factor, in the model's standardised units. */
  FACTOR,
  /**
   * In a meta model, what extracting the factors again adds to a factor (η) or to the idiosyncratic
   * part of a series (u).
   */
  META_RESIDUAL,
  /**
   * In a meta model, what it adds to the common part of a series (λ₀'η). With the series' {@link
   * #META_RESIDUAL} it sums to the impulse in that series and period, or to zero without one.
   */
  META_COMMON,
  /** A series in the {@link WhatIf.Builder#units} that were asked for, with bands. */
  QUOTED;

  /** The name in options and tables, such as {@code meta-residual}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The reverse of {@link #label}, in either case. */
  public static Part parse(String text) {
    return Labels.parse(values(), Part::label, text, "there is no part \"" + text + "\"");
  }
}
