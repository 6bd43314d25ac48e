package comove.cli.internal.console;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A heading and its cell in each row, for a table whose columns depend on the options. */
public record Column<T>(String heading, Function<T, ?> cell) {
  /** The columns {@code lower_68}, {@code upper_68} and so on. */
  public static <T> List<Column<T>> bands(
      List<Double> levels,
      BiFunction<T, Double, Double> lower,
      BiFunction<T, Double, Double> upper) {
    List<Column<T>> columns = new ArrayList<>();
    for (double level : levels) {
      long percent = Math.round(100 * level);
      columns.add(new Column<>("lower_" + percent, row -> lower.apply(row, level)));
      columns.add(new Column<>("upper_" + percent, row -> upper.apply(row, level)));
    }
    return columns;
  }

  public static <T> Table table(List<Column<T>> columns, Supplier<Stream<T>> rows) {
    return new Table(
        columns.stream().map(Column::heading).toList(),
        () ->
            rows.get()
                .map(row -> columns.stream().<Object>map(one -> one.cell.apply(row)).toList()));
  }
}
