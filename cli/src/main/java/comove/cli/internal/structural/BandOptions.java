package comove.cli.internal.structural;

import comove.panel.InputException;
import comove.structural.Resampling;
import java.math.BigDecimal;
import java.util.AbstractList;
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

  @Option(
      names = "--bias-correct",
      negatable = true,
      description = "Apply Kilian's correction to the estimate too, or correct not even the bands.")
  private @Nullable Boolean biasCorrect;

  @Option(
      names = "--refit",
      paramLabel = "WHAT",
      description = "What each replication estimates again: var, loadings (default) or full.")
  private Resampling.@Nullable Refit refit;

  @Option(
      names = "--errors",
      paramLabel = "SOURCE",
      description = "The errors of --refit full: actual residuals (default) or gaussian.")
  private Resampling.@Nullable Errors errors;

  @Option(names = "--simultaneous", description = "Add bands that cover all horizons at once.")
  boolean simultaneous;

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
    if (scheme == null
        && blockLength == null
        && biasCorrect == null
        && refit == null
        && errors == null) {
      return Optional.empty();
    }
    Resampling.Builder builder = Resampling.builder();
    Optional.ofNullable(biasCorrect).ifPresent(builder::biasCorrected);
    Optional.ofNullable(errors).ifPresent(builder::errors);
    Optional.ofNullable(scheme).ifPresent(builder::scheme);
    Optional.ofNullable(blockLength).ifPresent(builder::blockLength);
    Optional.ofNullable(refit).ifPresent(builder::refit);
    return Optional.of(builder.build());
  }

  /**
   * These columns, then the lower and upper one of each level, the corrected estimate, and the
   * limits of any simultaneous bands.
   */
  static List<String> header(List<Double> levels, boolean simultaneous, String... first) {
    List<String> header = new ArrayList<>(List.of(first));
    List<String> limits = new ArrayList<>();
    for (double level : levels) {
      limits.add("lower_" + percent(level));
      limits.add("upper_" + percent(level));
    }
    header.addAll(limits);
    header.add("corrected");
    if (simultaneous) {
      limits.forEach(limit -> header.add("simultaneous_" + limit));
    }
    return header;
  }

  /** A level as the end of a column's name. */
  static String percent(double level) {
    return BigDecimal.valueOf(level).movePointRight(2).stripTrailingZeros().toPlainString();
  }

  /** The lower and the upper limits of each level. */
  static List<double[]> limits(
      List<Double> levels, DoubleFunction<double[]> lower, DoubleFunction<double[]> upper) {
    return levels.stream()
        .flatMap(level -> Stream.of(lower.apply(level), upper.apply(level)))
        .toList();
  }

  /** A row for each value, in the columns of {@link #header}. */
  static Stream<List<?>> rows(
      IntFunction<List<?>> labels,
      double[] values,
      List<double[]> pointwise,
      double[] corrected,
      List<double[]> simultaneous) {
    List<double[]> columns = new ArrayList<>(List.of(values));
    columns.addAll(pointwise);
    columns.add(corrected);
    columns.addAll(simultaneous);
    return IntStream.range(0, values.length)
        .mapToObj(
            at -> {
              List<?> lead = labels.apply(at);
              return new AbstractList<Object>() {
                @Override
                public Object get(int cell) {
                  return cell < lead.size() ? lead.get(cell) : columns.get(cell - lead.size())[at];
                }

                @Override
                public int size() {
                  return lead.size() + columns.size();
                }
              };
            });
  }
}
