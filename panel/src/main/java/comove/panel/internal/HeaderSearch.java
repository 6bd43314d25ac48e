package comove.panel.internal;

import comove.panel.InputException;
import comove.panel.Setting;
import comove.panel.internal.Stamps.Kind;
import comove.panel.internal.Stamps.Stamp;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds a table's header below any titles. It holds rows back until one has a date where an earlier
 * row expects it; among such rows the header is the one that names the most of what follows.
 */
final class HeaderSearch {
  private static final int MOST_ROWS = 200;

  private final Table table;
  private final List<Row> held = new ArrayList<>();
  private final List<Candidate> candidates = new ArrayList<>();
  private int undated;

  /** A row that may be the header, and its column headed "date" or the like, if any. */
  private record Candidate(Row row, int labelledDate) {}

  HeaderSearch(Table table) {
    this.table = table;
  }

  /** Whether a table has a header with dates below it. */
  static boolean finds(Table table) {
    HeaderSearch search = new HeaderSearch(table);
    int[] dated = {0};
    Header[] found = {null};
    table.forEach(
        row -> {
          if (found[0] == null && search.undated < MOST_ROWS) {
            found[0] = search.offer(row);
          }
          if (found[0] != null && Stamps.parse(found[0].dateText(row)) != null) {
            dated[0]++;
          }
        });
    return dated[0] > 1;
  }

  /** The rows that were offered before the first row of data, but for the empty ones. */
  List<Row> held() {
    return held;
  }

  /** The header, if this is the first row of data; otherwise null. */
  @Nullable Header offer(Row row) {
    int first = row.nextFilled(0);
    if (first < 0) {
      return null;
    }
    Header header = match(row, first);
    if (header != null) {
      return header;
    }
    // A late series may leave any number of rows with only their date.
    boolean bareDate = row.nextFilled(first + 1) < 0 && Stamps.parse(row.text(first)) != null;
    if (!bareDate && ++undated > MOST_ROWS) {
      throw failure();
    }
    Row copy = row.copy();
    held.add(copy);
    if (mayBeHeader(copy, first)) {
      candidates.add(new Candidate(copy, Header.labelledDate(copy)));
    }
    return null;
  }

  private static boolean mayBeHeader(Row row, int first) {
    if (row.size() < 2 || (first == 0 && row.nextFilled(1) < 0)) {
      return false;
    }
    if (first > 0 || Header.labelledDate(row) >= 0) {
      return true;
    }
    if (Stamps.parse(row.text(first)) != null || WideLayout.isAnnotation(row.text(first))) {
      return false;
    }
    for (int cell = row.nextFilled(1); cell >= 0; cell = row.nextFilled(cell + 1)) {
      if (new Numbers(Numbers.UNKNOWN, List.of()).parse(row, cell) == Numbers.BAD) {
        return !Numbers.isNumber(row, 0);
      }
    }
    return false;
  }

  private @Nullable Header match(Row row, int first) {
    if (candidates.isEmpty() || row.nextFilled(first + 1) < 0) {
      return null;
    }
    int unlabelled = unlabelledDate(row, first);
    Candidate best = null;
    int bestDate = -1;
    int bestScore = -1;
    long previousLine = 0;
    for (Candidate candidate : candidates) {
      int labelled = candidate.labelledDate();
      boolean named = labelled >= 0 && Stamps.parse(row.text(labelled)) != null;
      int date = named ? labelled : unlabelled;
      if (date >= 0) {
        int score = (covers(candidate.row(), row, date) ? 2 : 0) + (named ? 1 : 0);
        // Of adjacent rows the first has the names and the others units or descriptions.
        boolean adjacent = candidate.row().line() == previousLine + 1;
        if (score > bestScore || (score == bestScore && (named || !adjacent))) {
          best = candidate;
          bestDate = date;
          bestScore = score;
        }
      }
      previousLine = candidate.row().line();
    }
    return best == null ? null : Header.of(best.row(), bestDate, row);
  }

  /** The first cell if it may be a date; else an unmistakable date in a row with a number. */
  private static int unlabelledDate(Row row, int first) {
    if (Stamps.parse(row.text(first)) != null) {
      return first;
    }
    int date = -1;
    boolean number = false;
    for (int cell = first; cell >= 0; cell = row.nextFilled(cell + 1)) {
      if (Numbers.isNumber(row, cell)) {
        number = true;
      } else if (date < 0 && Stamps.parse(row.text(cell)) != null) {
        date = cell;
      }
    }
    return number ? date : -1;
  }

  private static boolean covers(Row header, Row data, int date) {
    for (int cell = data.nextFilled(date + 1); cell >= 0; cell = data.nextFilled(cell + 1)) {
      if (header.isEmpty(cell)) {
        return false;
      }
    }
    return true;
  }

  /** Says why no header was found. */
  InputException failure() {
    if (held.isEmpty()) {
      return new InputException(table.name() + " is empty");
    }
    for (Row row : held) {
      if (datesAcross(row)) {
        return new InputException(
            table.place(row.line())
                + ": the dates run across; transpose the table, to a row for each date");
      }
    }
    Row top = held.get(0);
    if (top.nextFilled(1) >= 0 && Stamps.parse(top.text(0)) != null) {
      return new InputException(
          table.place(top.line()) + ": the data start without a header; add a row of series names");
    }
    if (held.stream().allMatch(row -> row.size() < 2)) {
      return InputException.of(
          "%s has one column; it needs a column of dates and one for each series, separated by"
              + " commas, semicolons, tabs or what %s names",
          table.name(), Setting.DELIMITER);
    }
    Candidate header =
        candidates.stream()
            .filter(candidate -> candidate.labelledDate() >= 0)
            .findFirst()
            .orElse(candidates.isEmpty() ? new Candidate(top, 0) : candidates.get(0));
    int date = Math.max(0, header.labelledDate());
    for (Row row : held) {
      String text = row.text(date);
      if (row.line() > header.row().line()
          && !WideLayout.isAnnotation(text)
          && Stamps.parse(text) == null) {
        String column = new Header(header.row(), date, -1, -1, -1).label(date);
        return new InputException(table.place(row.line(), column) + ": " + notADate(text));
      }
    }
    return new InputException(table.name() + " has a header but no dated row with values");
  }

  static String notADate(String text) {
    return (text.isEmpty() ? "the row has values but no date" : Text.quote(text) + " is not a date")
        + "; each row needs one such as 2020-01-31, 2020-01, 2020Q1 or 2020";
  }

  private static boolean datesAcross(Row row) {
    int dates = 0;
    int previousYear = 0;
    for (int cell = row.nextFilled(0); cell >= 0; cell = row.nextFilled(cell + 1)) {
      Stamp stamp = Stamps.parse(row.text(cell));
      if (stamp != null && stamp.kind() == Kind.NUMBER) {
        dates += Math.abs(stamp.a() - previousYear) == 1 ? 1 : 0;
        previousYear = stamp.a();
      } else if (stamp != null && !Numbers.isNumber(row, cell)) {
        dates++;
      }
    }
    return dates >= 3 && 2 * dates > row.size();
  }
}
