package comove.bayes.internal;

import comove.backend.internal.Workers;
import comove.model.internal.Instrument;
import comove.panel.Message;
import comove.panel.Setting;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What the user must be told about a fit's draws. */
final class Verdict {
  private static final double WORST_R_HAT = 1.05;
  private static final double FEWEST_EFFECTIVE = 100;
  private static final double SIGNIFICANCE = 0.05;

  /** The usual threshold for a first-stage F, which the concentration n β²/σ² is the mean of. */
  private static final double LEAST_CONCENTRATION = 10;

  private Verdict() {}

  /** A warning, unless the chains have mixed in every parameter. */
  static Optional<Message> mixing(Columns columns, DrawFile file, Workers workers) {
    Diagnostics diagnostics = new Diagnostics(file.chains(), file.length());
    List<String> names = columns.names();
    List<Double> rHats =
        workers.map(names.size(), at -> diagnostics.rHat(columns.values(names.get(at))));
    double worst = Collections.max(rHats);
    if (!(worst <= WORST_R_HAT)) {
      return unmixed(
          String.format(
              Locale.ROOT,
              "R-hat is above %.2f for %d of %d parameters, and %.2f for %s",
              WORST_R_HAT,
              rHats.stream().filter(value -> !(value <= WORST_R_HAT)).count(),
              names.size(),
              worst,
              names.get(rHats.indexOf(worst))));
    }
    List<Double> sizes =
        workers.map(
            names.size(), at -> diagnostics.bulkEffectiveSize(columns.values(names.get(at))));
    double least = Collections.min(sizes);
    return least >= FEWEST_EFFECTIVE
        ? Optional.empty()
        : unmixed(
            names.get(sizes.indexOf(least))
                + " has an effective sample size of only "
                + (int) least);
  }

  private static Optional<Message> unmixed(String reason) {
    return Optional.of(
        Message.of(
            "the chains have not mixed: %s; raise %s or %s", reason, Setting.DRAWS, Setting.THIN));
  }

  /** A warning, if the instrument says little about the shock. */
  static Optional<String> relevance(Instrument instrument, Start start, Columns columns) {
    long count = Arrays.stream(start.target().instrument()).filter(x -> !Double.isNaN(x)).count();
    double ratio = Diagnostics.quantiles(columns.values(Columns.SIGNAL_TO_NOISE), 0.5)[0];
    double concentration = count * ratio * ratio;
    if (start.firstStage() <= SIGNIFICANCE && concentration >= LEAST_CONCENTRATION) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "the instrument %s is uninformative: its regression on the innovations has p = %.2g,"
                + " and the posterior median of its strength n β²/σ² is %.1f; the impact vector"
                + " rests largely on the prior",
            instrument.name(),
            start.firstStage(),
            concentration));
  }
}
