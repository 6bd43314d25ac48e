package comove.scenario.internal;

import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.scenario.Impulse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** An impulse that has been checked against the data, at one step of its series' future. */
public record Placed(Impulse impulse, Future future, int step) {
  /**
   * The impulses in order of time, and of series within a period.
   *
   * @param futures one for each series of the panel
   */
  public static List<Placed> all(List<Impulse> impulses, Panel panel, List<Future> futures) {
    List<Placed> all = new ArrayList<>();
    for (Impulse impulse : impulses) {
      all.add(of(impulse, futures.get(panel.indexOf(impulse.series()))));
    }
    Comparator<Placed> order =
        Comparator.comparingInt(Placed::place).thenComparingInt(one -> one.future.series());
    all.sort(order);
    for (int j = 1; j < all.size(); j++) {
      Placed one = all.get(j);
      if (order.compare(all.get(j - 1), one) == 0) {
        throw new InputException(
            one.future.name() + " has two impulses in " + one.future.period(one.step));
      }
    }
    return List.copyOf(all);
  }

  private static Placed of(Impulse impulse, Future future) {
    Period first = future.period(0);
    Period period = impulse.period().orElse(first);
    // A fiscal period is written as its last month.
    if (!period.last(first).toString().equals(period.toString())) {
      throw new InputException(
          "%s is %s, so its impulse needs a period such as %s, not %s"
              .formatted(future.name(), first.calendar(), first, period));
    }
    int step = first.until(period.last(first));
    if (step < 0) {
      throw new InputException(
          "an impulse in %s must come after its data, in %s or later, not in %s"
              .formatted(future.name(), first, period));
    }
    if (step >= future.steps()) {
      throw new InputException(
          "the impulse in %s in %s is after the end of the scenario in %s; raise the horizon"
              .formatted(future.name(), period, future.period(future.steps() - 1)));
    }
    return new Placed(impulse, future, step);
  }

  /** The base period, counted from the start of the data. */
  public int place() {
    return future.place(step);
  }

  /** The level that the impulse asks for, given the transformed values expected up to its step. */
  double target(double[] expected) {
    return impulse.replaces() ? impulse.value() : future.level(expected) + impulse.value();
  }
}
