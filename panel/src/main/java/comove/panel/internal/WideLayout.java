package comove.panel.internal;

import comove.panel.InputException;
import comove.panel.internal.Stamps.Stamp;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A row for each date and a column for each series, with FRED's rows of codes if it has them. */
final class WideLayout implements Layout {
  private static final List<String> CODE_ROWS =
      List.of("transform", "transforms", "transformation", "tcode");

  private final Table table;
  private final Header header;
  private final Timeline timeline;
  private final Values values;
  private final List<String> names = new ArrayList<>();

  /** By position in the row; null where the column is no series or is not wanted. */
  private final @Nullable Column[] columns;

  private final int lastNamed;
  private boolean indexed;
  private boolean coded;
  private long firstShortLine;
  private boolean writesEmptyEnds;

  WideLayout(
      Table table, Header header, Timeline timeline, Values values, Predicate<String> wanted) {
    this.table = table;
    this.header = header;
    this.timeline = timeline;
    this.values = values;
    Row row = header.row();
    columns = new Column[row.size()];
    int last = header.date();
    long count = 0;
    for (int cell = row.nextFilled(0); cell >= 0; cell = row.nextFilled(cell + 1)) {
      last = Math.max(last, cell);
      String name = Text.name(row.text(cell));
      if (cell != header.date() && cell != header.subperiod() && !isIndex(cell)) {
        names.add(name);
        if (wanted.test(name)) {
          String place = table.place(row.line(), Integer.toString(cell + 1));
          columns[cell] = new Column(name, place, timeline, true);
          count++;
        }
      }
    }
    lastNamed = last;
    int rows = table.expectedRows(row.size());
    Memory.require(table.name(), count, rows);
    for (Column column : columns) {
      if (column != null) {
        column.reserve(rows);
      }
    }
  }

  /** Whether the first cell of a row marks it as FRED's transformation codes or factor flags. */
  static boolean isAnnotation(String label) {
    return CODE_ROWS.contains(Text.key(label)) || Text.key(label).equals("factors");
  }

  /** R and pandas write row numbers before the dates, without a heading. */
  private boolean isIndex(int cell) {
    return cell < header.date()
        && (header.row().isEmpty(cell) || header.row().text(cell).startsWith("Unnamed: "));
  }

  @Override
  public void add(Row row, Stamp stamp, String date) {
    int slot = timeline.add(stamp, date, row.line());
    for (int cell = 0; cell < row.size(); cell++) {
      Column column = cell < columns.length ? columns[cell] : null;
      if (column != null) {
        column.set(slot, values.read(row, cell, column, column.name));
      } else if (cell != header.date() && !row.isEmpty(cell)) {
        other(row, cell);
      }
    }
    if (row.size() > lastNamed) {
      writesEmptyEnds |= row.isEmpty(lastNamed);
    } else if (firstShortLine == 0 && row.nextFilled(header.date() + 1) >= 0) {
      firstShortLine = row.line();
    }
  }

  private void other(Row row, int cell) {
    if (isIndex(cell)) {
      indexed = true;
    } else if (!header.row().isEmpty(cell)) {
      values.glance(row, cell);
    } else if (!Double.isNaN(new Numbers(Numbers.UNKNOWN, List.of()).parse(row, cell))) {
      throw unnamed(table, row, cell);
    }
  }

  static InputException unnamed(Table table, Row row, int cell) {
    return new InputException(
        (table.place(row.line(), Integer.toString(cell + 1)) + ": " + Text.quote(row.text(cell)))
            + " is under no heading; name the column, or quote numbers that hold the delimiter");
  }

  @Override
  public boolean annotate(Row row) {
    String label = row.text(header.date());
    if (CODE_ROWS.contains(Text.key(label))) {
      coded = true;
      for (int cell = 0; cell < columns.length; cell++) {
        Column column = columns[cell];
        if (column != null && !row.isEmpty(cell)) {
          if (column.code != null && !column.code.text().equals(row.text(cell))) {
            column.fault(
                table.place(row.line(), column.name) + ": a second, different transformation code");
          }
          column.code = new SettingCell(row.text(cell), table, row.line(), column.name);
        }
      }
    }
    return isAnnotation(label);
  }

  @Override
  public List<Column> finish(List<String> notes) {
    timeline.checkDistinct();
    if (firstShortLine > 0 && table instanceof TextTable) {
      // Where other rows keep their empty cells, a short one has lost a cell, perhaps in its
      // middle.
      if (writesEmptyEnds) {
        throw new InputException(
            table.place(firstShortLine)
                + ": the row has fewer cells than the header; give a missing value an empty cell");
      }
      notes.add(
          table.place(firstShortLine)
              + " has fewer cells than the header; the last series are missing in such rows");
    }
    if (indexed) {
      notes.add(table.name() + ": the unnamed column before the dates was ignored");
    }
    Sampling.noteSkipped(table.name(), timeline, notes);
    List<Column> wanted = new ArrayList<>();
    for (Column column : columns) {
      if (column != null) {
        wanted.add(column);
      }
    }
    List<String> blank =
        wanted.stream().filter(c -> coded && c.code == null).map(c -> c.name).toList();
    if (!blank.isEmpty()) {
      notes.add(table.name() + " has no transformation code for " + Text.list(blank));
    }
    return wanted;
  }

  @Override
  public List<String> names() {
    return names;
  }
}
