package comove.model.internal.quote;

import comove.panel.Panel;
import comove.panel.Period;
import java.util.Collection;

/** How many base periods before and after a panel a predictor has to cover. */
public record Reach(int before, int after) {
  public static final Reach NONE = new Reach(0, 0);

  /** The reach of some periods. */
  public static Reach of(Panel panel, Collection<Period> periods) {
    Reach reach = NONE;
    for (Period period : periods) {
      int place = panel.place(period);
      reach = reach.and(new Reach(-place, place + 1 - panel.length()));
    }
    return reach;
  }

  public Reach and(Reach other) {
    return new Reach(Math.max(before, other.before), Math.max(after, other.after));
  }
}
