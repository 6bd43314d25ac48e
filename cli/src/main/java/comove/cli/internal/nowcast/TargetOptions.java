package comove.cli.internal.nowcast;

import comove.nowcast.Estimate;
import comove.panel.Period;
import java.util.Locale;
import picocli.CommandLine.Option;

/** The estimate that a command explains. */
final class TargetOptions {
  @Option(names = "--target", required = true, paramLabel = "NAME", description = "The series.")
  private String series;

  @Option(
      names = "--period",
      required = true,
      paramLabel = "PERIOD",
      description = "Its period, such as 2016Q4; it may lie outside the data.")
  private Period period;

  String series() {
    return series;
  }

  Period period() {
    return period;
  }

  /** An estimate in one line, for a person. */
  static String headline(Estimate estimate) {
    return String.format(
            Locale.ROOT, "%s %s: %.4g, ", estimate.series(), estimate.period(), estimate.value())
        + (estimate.observed()
            ? "as published"
            : String.format(Locale.ROOT, "standard error %.4g", estimate.standardError()));
  }
}
