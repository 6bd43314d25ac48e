package comove.backtest;

import comove.model.internal.saved.Parcel;
import comove.model.internal.vintage.Comparison;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.internal.Memory;
import comove.panel.internal.Messages;
import comove.panel.internal.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The data as they were known at each <em>origin</em>, the base period in which a forecast is made.
 * Immutable.
 */
public final class Vintages {
  private final Archive archive;
  private final List<Period> origins;
  private final List<String> notes;
  private final List<String> warnings;

  private Vintages(
      Archive archive, List<Period> origins, List<String> notes, List<String> warnings) {
    this.warnings = Messages.copyOf(warnings);
    this.archive = archive;
    this.origins = List.copyOf(origins);
    this.notes = Messages.copyOf(notes);
  }

  /**
   * As {@link #pseudoRealTime(Panel, Period)}, for data taken in the last period in which a series
   * of the base frequency has a value.
   */
  public static Vintages pseudoRealTime(Panel panel) {
    return pseudoRealTime(
        panel,
        panel.series().stream()
            .filter(one -> one.frequency() == panel.frequency())
            .flatMap(one -> one.lastObserved().stream())
            .max(Comparator.naturalOrder())
            .orElse(panel.end()));
  }

  /**
   * Vintages cut from one final panel. A value is known from {@link Series#delay()} base periods
   * after the end of its period. A series that states no delay has the time from its last value to
   * {@code asOf}, which for a low-frequency series is the longest that the ragged edge allows. So
   * has a regressor, which is known ahead only if it states a negative delay.
   *
   * @param asOf when the data were taken, which is the last origin
   */
  public static Vintages pseudoRealTime(Panel panel, Period asOf) {
    Period base = panel.start();
    Period last = asOf.last(base);
    int span = panel.place(asOf);
    if (span < 0 || span >= Memory.MOST_PERIODS) {
      throw new InputException(
          "the data start in " + panel.start() + ", so none date from " + asOf);
    }
    List<Integer> delays = new ArrayList<>();
    Map<Integer, List<String>> read = new TreeMap<>();
    for (Series one : panel.series()) {
      int delay = one.lastObserved().map(end -> end.last(base).until(last)).orElse(0);
      if (one.delay().isEmpty()) {
        if (one.lastObserved().filter(end -> last.until(end.first(base)) > 0).isPresent()) {
          throw new InputException(
              "%s runs to %s, so the data cannot date from %s; if it does, give its delay"
                  .formatted(one.name(), one.lastObserved().orElse(last), asOf));
        }
        read.computeIfAbsent(delay, key -> new ArrayList<>()).add(one.name());
      }
      delays.add(one.delay().orElse(delay));
    }
    Map<String, Integer> regressorDelays = new TreeMap<>();
    for (Series one : regressors(panel)) {
      int delay = Math.max(0, one.lastObserved().map(end -> end.last(base).until(last)).orElse(0));
      if (one.delay().isEmpty()) {
        read.computeIfAbsent(delay, key -> new ArrayList<>()).add(one.name());
      }
      regressorDelays.put(one.name(), one.delay().orElse(delay));
    }
    List<String> notes = new ArrayList<>();
    read.forEach(
        (delay, names) ->
            notes.add(
                "a delay of %d, read off the ragged edge as of %s, for %s"
                    .formatted(delay, last, Text.list(names))));
    return new Vintages(
        new Archive.Delayed(new Parcel(panel), List.copyOf(delays), regressorDelays),
        IntStream.rangeClosed(0, span).mapToObj(panel.start()::plus).toList(),
        notes,
        List.of());
  }

  private static List<Series> regressors(Panel panel) {
    return panel.series().stream()
        .flatMap(one -> one.regressors().stream())
        .flatMap(one -> one.data().stream())
        .distinct()
        .toList();
  }

  /**
   * Real vintages, by the period in which each was published. They may differ in their series. A
   * series whose scale or base changes is put back in the units of its first vintage, so that
   * forecasts and outcomes agree.
   *
   * @throws InputException if they differ in base frequency, or two fall in one base period
   */
  public static Vintages of(Map<Period, Panel> published) {
    if (published.isEmpty()) {
      throw new InputException("there are no vintages");
    }
    TreeMap<Period, Panel> sorted = new TreeMap<>(published);
    Period base = sorted.lastEntry().getValue().start();
    TreeMap<Period, Parcel> parcels = new TreeMap<>();
    List<String> rebased = new ArrayList<>();
    List<String> revised = new ArrayList<>();
    Comparison last = null;
    for (Map.Entry<Period, Panel> entry : sorted.entrySet()) {
      Period date = entry.getKey();
      Panel panel = entry.getValue();
      if (panel.frequency() != base.frequency()) {
        throw new InputException(
            "the vintage of %s is %s, but the last one is %s"
                .formatted(date, panel.frequency().label(), base.frequency().label()));
      }
      last = last == null ? Comparison.first(panel) : last.next(panel, /* levels= */ true);
      last.rebased().forEach(one -> rebased.add(one + " from " + date));
      last.revised().forEach(one -> revised.add(one + " in the vintage of " + date));
      if (parcels.put(date.last(base), new Parcel(last.panel())) != null) {
        throw new InputException("two vintages date from " + date.last(base) + "; keep one");
      }
    }
    List<Period> origins = List.copyOf(parcels.keySet());
    return new Vintages(
        new Archive.Recorded(
            List.copyOf(parcels.values()), origins.stream().map(Period::toString).toList()),
        origins,
        line(Comparison.REBASED, rebased),
        line(Comparison.REVISED + "; check those files", revised));
  }

  private static List<String> line(String format, List<String> items) {
    return items.isEmpty() ? List.of() : List.of(format.formatted(Text.list(items)));
  }

  /** The periods that have a vintage, in order. */
  public List<Period> origins() {
    return origins;
  }

  /**
   * What was known at an origin. Its outlier rule sees these values alone.
   *
   * @throws InputException if it is not one of the {@link #origins}
   */
  public Panel at(Period origin) {
    require(origin);
    return archive.at(origin);
  }

  /**
   * What the user should know, a line each: the delays that were read off the ragged edge, and the
   * changes of scale or base that were undone.
   */
  public List<String> notes() {
    return notes;
  }

  /** The histories that changed by more than an ordinary revision, in one line if any did. */
  public List<String> warnings() {
    return warnings;
  }

  void require(Period origin) {
    if (Collections.binarySearch(origins, origin) < 0) {
      throw new InputException("there is no vintage of " + origin + "; they run " + extent());
    }
  }

  String extent() {
    return "from " + origins.get(0) + " to " + origins.get(origins.size() - 1);
  }

  Archive archive() {
    return archive;
  }

  /** The most recent data. */
  Panel latest() {
    List<Parcel> panels = archive.panels();
    return panels.get(panels.size() - 1).panel();
  }
}
