package comove.cli.internal.simulate;

import comove.cli.internal.console.Table;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A panel as a data file and a sheet, from which {@code fit} reads it back. */
public final class PanelTables {
  private PanelTables() {}

  /** The untransformed values, a low-frequency one in the last base period of its period. */
  public static Table levels(Panel panel) {
    List<String> header = new ArrayList<>(List.of("date"));
    header.addAll(panel.names());
    Period start =
        panel.series().stream()
            .map(one -> one.start().first(panel.start()))
            .min(Comparator.naturalOrder())
            .orElseThrow();
    return new Table(
        header,
        () ->
            IntStream.rangeClosed(0, start.until(panel.end()))
                .mapToObj(t -> row(panel, start.plus(t))));
  }

  private static List<?> row(Panel panel, Period period) {
    List<Object> row = new ArrayList<>(List.of(period));
    for (Series series : panel.series()) {
      Period own = period.last(series.start());
      row.add(own.last(period).equals(period) ? series.value(own) : Double.NaN);
    }
    return row;
  }

  public static Table sheet(Panel panel) {
    return new Table(
        List.of("series", "transform", "frequency", "aggregation", "slow", "group", "delay"),
        () ->
            panel.series().stream()
                .map(
                    one ->
                        List.of(
                            one.name(),
                            one.transformation().label(),
                            one.frequency().label(),
                            one.aggregation().label(),
                            one.slow() ? 1 : 0,
                            one.group().orElse(""),
                            one.delay().isPresent() ? one.delay().getAsInt() : "")));
  }
}
