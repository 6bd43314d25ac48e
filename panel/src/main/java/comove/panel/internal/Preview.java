package comove.panel.internal;

import comove.panel.internal.Stamps.Stamp;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The first rows of a table that are not empty, from which its layout is recognised. */
final class Preview {
  /** Two hundred above the data, and some of the data. */
  private static final int MOST_ROWS = 260;

  /** Beyond so many cells, a very wide table shows only its first few dated rows. */
  private static final int MOST_CELLS = 100_000;

  /** Beyond so many, a wide table has shown enough once it has so many distinct dates. */
  private static final int MANY_CELLS = 10_000;

  private static final int MANY_DATED = 60;
  private static final int FEWEST_DATED = 3;
  private static final int MOST_WIDE_ROWS = 30;

  private final List<Row> rows = new ArrayList<>();

  /** The row before, if it has only a date. It may be the year of the rows below. */
  private @Nullable Row bare;

  /** The dates with which rows start. */
  private final Set<String> leads = new HashSet<>();

  private long cells;
  private int dated;

  private static final class Full extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Full() {
      super(null, null, false, false);
    }
  }

  private Preview() {}

  static List<Row> of(Table table) {
    Preview preview = new Preview();
    try {
      table.forEach(preview::offer);
    } catch (Full expected) {
      // The rest of the table is not needed yet.
    }
    if (table instanceof TextTable && lacksFirstHeading(preview.rows, table)) {
      preview.rows.set(0, preview.rows.get(0).after(""));
    }
    return preview.rows;
  }

  private void offer(Row row) {
    int first = row.nextFilled(0);
    if (first < 0) {
      return;
    }
    Stamp stamp = Stamps.parse(row.text(first));
    // A late series may leave any number of rows with only their date.
    if (stamp != null && row.size() > 1 && row.nextFilled(first + 1) < 0) {
      bare = row.copy();
      return;
    }
    if (bare != null && DateColumn.isPart(row.text(first))) {
      rows.add(bare);
    }
    bare = null;
    rows.add(row.copy());
    cells += row.size();
    if (stamp != null) {
      leads.add(row.text(first));
    }
    dated += stamp != null || Stamps.parse(row.text(first + 1)) != null ? 1 : 0;
    boolean enough = dated >= FEWEST_DATED || rows.size() >= MOST_WIDE_ROWS;
    if (rows.size() >= MOST_ROWS
        || (cells > MOST_CELLS && enough)
        || (cells > MANY_CELLS && leads.size() >= MANY_DATED)) {
      throw new Full();
    }
  }

  /** R's write.table gives the column of row names no heading, not even an empty one. */
  private static boolean lacksFirstHeading(List<Row> rows, Table table) {
    if (rows.size() < 2 || rows.get(0).isEmpty(0)) {
      return false;
    }
    Row header = rows.get(0);
    List<Row> data = rows.subList(1, rows.size());
    boolean headsDates =
        (Words.mentionsDates(header.text(0)) || Words.COUNTER.has(header.text(0)))
            && Stamps.parse(data.get(0).text(0)) != null;
    if (headsDates || data.stream().anyMatch(row -> row.size() != header.size() + 1)) {
      return false;
    }
    Sample sample = new Sample(data);
    boolean fractions = false;
    for (int cell = 1; cell <= header.size(); cell++) {
      fractions |= sample.hasNumbers(cell) && !sample.isWhole(cell);
    }
    // Whole numbers between commas may be the halves of numbers with decimal commas.
    return sample.hasNumbers(header.size()) && (fractions || !table.impliesDecimalPoint());
  }
}
