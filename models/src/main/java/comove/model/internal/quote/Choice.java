package comove.model.internal.quote;

import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Series;
import comove.panel.Setting;
import comove.panel.Units;
import comove.panel.internal.Messages;
import comove.panel.internal.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The units that were asked for, series by series. One that cannot have them is refused if it was
 * named, and else left out with a note. Under {@link Units#QUOTED} it stays transformed instead.
 */
public final class Choice {
  private final Panel described;
  private final Units asked;
  private final boolean named;
  private final Map<String, Message> reasons = new LinkedHashMap<>();
  private @Nullable InputException refusal;
  private boolean any;

  /**
   * A choice for some of a panel's series.
   *
   * @param named whether the user has named them
   */
  public Choice(Panel described, Units asked, boolean named) {
    this.described = described;
    this.asked = asked;
    this.named = named;
  }

  /**
   * What is made of series i in its units, unless it is left out.
   *
   * @param use throws an {@link InputException} with a clause on why, if the units do not serve
   */
  public <T> Optional<T> of(int i, Function<Units, T> use) {
    Series series = described.series(i);
    Units units = asked == Units.QUOTED ? series.units() : asked;
    try {
      T result = use.apply(units);
      any = true;
      return Optional.of(result);
    } catch (InputException e) {
      if (units == Units.TRANSFORMED) {
        throw e;
      }
      reasons.put(series.name(), Message.of(e));
      if (asked == Units.QUOTED) {
        any = true;
        return Optional.of(use.apply(Units.TRANSFORMED));
      }
      refusal = refusal(series.name(), units, e);
      if (named) {
        throw refusal;
      }
      return Optional.empty();
    }
  }

  /** The error for a series whose {@link Quotation} has failed. */
  public static InputException refusal(String series, Units units, InputException why) {
    return InputException.of("%s cannot have %s, since %s", series, Setting.UNITS.to(units), why);
  }

  /**
   * The series that did not get their units, a line for each reason.
   *
   * @throws InputException if every series was left out
   */
  public List<String> notes() {
    if (!any && refusal != null) {
      throw refusal;
    }
    Map<Message, List<String>> names = new LinkedHashMap<>();
    reasons.forEach((name, why) -> names.computeIfAbsent(why, key -> new ArrayList<>()).add(name));
    Messages notes = new Messages();
    names.forEach(
        (why, list) ->
            notes.say(
                "%s %s, since %s: %s",
                asked == Units.QUOTED ? "left transformed under" : "left out of",
                Setting.UNITS.to(asked),
                why,
                Text.list(list)));
    return notes;
  }
}
