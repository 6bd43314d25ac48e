package comove.cli.internal.nowcast;

import comove.cli.internal.console.Table;
import comove.cli.internal.options.UnitsOption;
import comove.model.FactorModel;
import comove.nowcast.Estimate;
import comove.panel.Period;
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
  static String headline(FactorModel model, Estimate estimate) {
    return "%s %s: %s, %s (%s)"
        .formatted(
            estimate.series(),
            estimate.period(),
            Table.rounded(estimate.value()),
            estimate.observed()
                ? "as published"
                : "standard error " + Table.rounded(estimate.standardError()),
            UnitsOption.describe(model.panel(), estimate.series(), estimate.units()));
  }
}
