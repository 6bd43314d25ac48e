package comove.meta.internal;

import comove.model.internal.Calendars;
import comove.panel.InputException;
import comove.panel.Panel;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The balanced block of a panel, with a line for each way in which it falls short of the whole.
 *
 * @param panel the series that are kept, over the whole window
 * @param from the block's first period
 * @param to the period after its last
 */
record Balance(Panel panel, int from, int to, List<String> warnings) {
  /** A series may lack one period in this many. */
  private static final int ONE_IN = 10;

  /** The periods that differencing can take from the start of a series. */
  private static final int DIFFERENCES = 2;

  static Balance of(Panel panel) {
    Map<String, BitSet> kept = new LinkedHashMap<>();
    List<String> coarse = new ArrayList<>();
    List<String> summed = new ArrayList<>();
    BitSet any = new BitSet();
    for (int i = 0; i < panel.size(); i++) {
      if (Calendars.direct(panel, i)) {
        BitSet observed = Filled.observed(panel.values(i));
        kept.put(panel.names().get(i), observed);
        any.or(observed);
      } else {
        (panel.series(i).frequency() == panel.frequency() ? summed : coarse)
            .add(panel.names().get(i));
      }
    }
    int periods = any.cardinality();
    int slack = Math.min(panel.frequency().perYear(), periods / ONE_IN);
    List<String> sparse = new ArrayList<>();
    List<String> ended = new ArrayList<>();
    for (var entry : List.copyOf(kept.entrySet())) {
      String name = entry.getKey();
      BitSet observed = entry.getValue();
      int missing = periods - observed.cardinality();
      if (observed.isEmpty() || missing > periods / ONE_IN) {
        sparse.add(name + " (" + missing + ")");
        kept.remove(name);
      } else if (observed.length() < any.length() - slack) {
        ended.add(name + " (" + panel.start().plus(observed.length() - 1) + ")");
        kept.remove(name);
      }
    }
    List<String> warnings = new ArrayList<>();
    String leftOut = "left out, since the method needs a balanced panel and they ";
    name(warnings, leftOut + "are not " + panel.frequency().label(), coarse);
    name(warnings, "left out, since the method takes no year-on-year aggregation", summed);
    name(warnings, leftOut + "lack over a tenth of the " + periods + " periods", sparse);
    name(warnings, leftOut + "end over " + slack + " periods early", ended);
    if (kept.size() < 2) {
      throw new InputException(
          "the meta method needs at least 2 nearly complete %s series, and has %d%s"
              .formatted(
                  panel.frequency().label(),
                  kept.size(),
                  warnings.isEmpty() ? "" : "; " + String.join("; ", warnings)));
    }
    return block(panel, kept, any, warnings);
  }

  private static Balance block(
      Panel panel, Map<String, BitSet> kept, BitSet any, List<String> warnings) {
    int first = any.nextSetBit(0);
    int from =
        kept.values().stream()
            .mapToInt(observed -> observed.nextSetBit(0))
            .filter(start -> start <= first + DIFFERENCES)
            .reduce(first, Math::max);
    int to = kept.values().stream().mapToInt(BitSet::length).min().orElseThrow();
    List<String> filled = new ArrayList<>();
    List<String> late = new ArrayList<>();
    kept.forEach(
        (name, observed) -> {
          int end = observed.length();
          int holes = end < from ? 0 : end - from - observed.get(from, end).cardinality();
          if (holes > 0) {
            filled.add(name + " (" + holes + ")");
          }
          if (end < any.length()) {
            late.add(name + " (" + (any.length() - end) + ")");
          }
        });
    name(
        warnings,
        "filled from their own neighbouring values, since the method needs a balanced panel",
        filled);
    name(
        warnings,
        "estimated up to %s, since these end early; the model's forecasts fill their last periods"
            .formatted(panel.start().plus(to - 1)),
        late);
    return new Balance(panel.select(List.copyOf(kept.keySet())), from, to, List.copyOf(warnings));
  }

  /** Adds a line that names these series, if there are any. */
  static void name(List<String> warnings, String heading, List<String> names) {
    if (!names.isEmpty()) {
      warnings.add(heading + ": " + String.join(", ", names));
    }
  }
}
