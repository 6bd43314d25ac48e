package comove.model.internal.vintage;

import comove.panel.Panel;
import comove.panel.Series;
import comove.panel.Transformation;
import comove.panel.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A vintage beside an earlier one, over the periods that they share. A change of scale or base is
 * undone, and what else differs much is listed. Each vintage of a sequence is put in the units of
 * the first, by the data published up to then.
 */
public final class Comparison {
  /** How to tell the user of the {@link #rebased} series. */
  public static final String REBASED =
      "changes of scale or base were undone, so results are in the earlier units: %s";

  /** How to tell the user of the {@link #revised} series. */
  public static final String REVISED =
      "published values changed by far more than an ordinary revision: %s";

  /** Revisions of this typical size, in standard deviations, make a series another series. */
  private static final double REWRITTEN = 0.5;

  /** One revision of this size is more likely a mistake. */
  private static final double WILD = 6;

  private final Panel panel;
  private final Map<String, Rebasing> undone;
  private final List<String> rebased = new ArrayList<>();
  private final List<String> revised = new ArrayList<>();

  private Comparison(Panel panel) {
    this.panel = panel;
    undone = Map.of();
  }

  private Comparison(Comparison earlier, Panel vintage, boolean levels) {
    undone = new HashMap<>(earlier.undone);
    List<Series> series = new ArrayList<>();
    for (Series published : vintage.series()) {
      Rebasing known = undone.get(published.name());
      Series one = known == null ? published : known.undo(published);
      if (earlier.panel.contains(one.name())) {
        one = compare(earlier.panel.series(earlier.panel.indexOf(one.name())), one, levels);
      }
      series.add(one);
    }
    panel = undone.isEmpty() ? vintage : vintage.withSeries(series);
  }

  /** The vintage whose units hold. */
  public static Comparison first(Panel panel) {
    return new Comparison(panel);
  }

  /**
   * The comparison of a further vintage with this one.
   *
   * @param levels whether levels will be compared too. If not, a series that is modelled in growth
   *     rates keeps its new base, which makes no difference to them.
   */
  public Comparison next(Panel vintage, boolean levels) {
    return new Comparison(this, vintage, levels);
  }

  private Series compare(Series reference, Series other, boolean levels) {
    Transformation form = other.transformation();
    if (!reference.start().sharesCalendar(other.start()) || reference.transformation() != form) {
      return other;
    }
    Overlap overlap = new Overlap(reference, other);
    if (overlap.unchanged()) {
      return other;
    }
    Optional<Rebasing> change = Optional.empty();
    if (!scaleFree(other)) {
      change = overlap.rebasing(form);
    } else if (levels) {
      change = overlap.rebasing(Transformation.LOG);
    }
    change.ifPresent(
        found -> {
          undone.merge(other.name(), found, Rebasing::then);
          rebased.add(other.name() + " " + found);
        });
    listRevisions(other.name(), overlap, form, change.orElse(Rebasing.NONE));
    return change.map(found -> found.undo(other)).orElse(other);
  }

  /** Whether a series' transformed values stay the same when its levels are doubled. */
  private static boolean scaleFree(Series series) {
    Transformation form = series.transformation();
    int length = 3 + series.frequency().perYear();
    double[] once = IntStream.rangeClosed(1, length).mapToDouble(t -> t * t).toArray();
    double[] twice = Arrays.stream(once).map(x -> 2 * x).toArray();
    return Arrays.equals(
        form.apply(once, series.frequency()), form.apply(twice, series.frequency()));
  }

  private void listRevisions(String name, Overlap overlap, Transformation form, Rebasing change) {
    double[] sizes = overlap.differences(form, change);
    if (Arrays.stream(sizes).noneMatch(size -> size > REWRITTEN)) {
      return;
    }
    if (Overlap.typical(sizes) > REWRITTEN) {
      revised.add(name + " from " + overlap.firstRevised() + " on");
      return;
    }
    for (int t = 0; t < sizes.length; t++) {
      if (sizes[t] > WILD) {
        int at = overlap.mostRevised(t - form.reach(overlap.period(t).frequency()), t);
        revised.add(
            "%s in %s (%s, and %s before)"
                .formatted(
                    name,
                    overlap.period(at),
                    Text.number(overlap.newer(at)),
                    Text.number(overlap.older(at))));
        return;
      }
    }
  }

  /** The vintage in the units of the first. */
  public Panel panel() {
    return panel;
  }

  /** Each series whose scale or base changed since the vintage before, with the change. */
  public List<String> rebased() {
    return rebased;
  }

  /** Each series whose history changed otherwise, and where. */
  public List<String> revised() {
    return revised;
  }
}
