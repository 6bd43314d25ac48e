package comove.cli.internal.structural;

import comove.panel.InputException;
import comove.structural.Resampling;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of bands, and their columns in a table. */
final class BandOptions {
  @Option(
      names = "--bands",
      paramLabel = "PERCENT",
      split = ",",
      description = "The levels of the bands; 68,90 by default.")
  private double[] percentages = {};

  @Option(
      names = "--bootstrap",
      paramLabel = "SCHEME",
      description = "residual (default), wild or block (default with an instrument).")
  private Resampling.@Nullable Scheme scheme;

  @Option(
      names = "--block-length",
      paramLabel = "N",
      description = "The periods in a block; it grows with the sample by default.")
  private @Nullable Integer blockLength;

  @Option(names = "--bias-correct", description = "Apply Kilian's correction to the VAR.")
  private boolean biasCorrect;

  @Option(
      names = "--refit",
      paramLabel = "WHAT",
      description = "What each replication estimates again: var (default), loadings or full.")
  private Resampling.@Nullable Refit refit;

  /** The levels that were asked for, as shares, if any were. */
  Optional<double[]> levels() {
    for (double percent : percentages) {
      if (!(percent >= 1 && percent < 100)) {
        throw new InputException(
            "--bands takes percentages from 1 to below 100, such as 68,90, not " + percent);
      }
    }
    return percentages.length == 0
        ? Optional.empty()
        : Optional.of(
            Arrays.stream(percentages)
                .map(percent -> BigDecimal.valueOf(percent).movePointLeft(2).doubleValue())
                .toArray());
  }

  /** The bootstrap that was asked for, if any. */
  Optional<Resampling> resampling() {
    if (scheme == null && blockLength == null && !biasCorrect && refit == null) {
      return Optional.empty();
    }
    Resampling.Builder builder = Resampling.builder().biasCorrected(biasCorrect);
    Optional.ofNullable(scheme).ifPresent(builder::scheme);
    Optional.ofNullable(blockLength).ifPresent(builder::blockLength);
    Optional.ofNullable(refit).ifPresent(builder::refit);
    return Optional.of(builder.build());
  }

  /** These columns, followed by the lower and upper one of each level. */
  static List<String> header(List<Double> levels, String... first) {
    List<String> header = new ArrayList<>(List.of(first));
    for (double level : levels) {
      String percent =
          BigDecimal.valueOf(level).movePointRight(2).stripTrailingZeros().toPlainString();
      header.add("lower_" + percent);
      header.add("upper_" + percent);
    }
    return header;
  }

  /** A row for each value: its labels, the value, and the limits of each level. */
  static Stream<List<?>> rows(
      IntFunction<List<?>> labels,
      double[] values,
      List<Double> levels,
      DoubleFunction<double[]> lower,
      DoubleFunction<double[]> upper) {
    List<double[]> columns = new ArrayList<>(List.of(values));
    for (double level : levels) {
      columns.add(lower.apply(level));
      columns.add(upper.apply(level));
    }
    return IntStream.range(0, values.length)
        .mapToObj(
            at -> {
              List<Object> row = new ArrayList<>(labels.apply(at));
              columns.forEach(column -> row.add(column[at]));
              return row;
            });
  }
}
