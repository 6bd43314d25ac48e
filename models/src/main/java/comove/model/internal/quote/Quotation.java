package comove.model.internal.quote;

import comove.panel.Aggregation;
import comove.panel.Frequency;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.panel.Units;
import comove.panel.internal.Gap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One series of one vintage in some units. Every level up to the end of the sample counts as
 * published, whether or not the model has seen it. For one thread.
 */
public final class Quotation {
  private final Series series;
  private final Units units;
  private final Levels levels;
  private @Nullable List<Sum> gaps;

  private Quotation(Series series, Units units) {
    this.series = series;
    this.units = units;
    levels = new Levels(series);
  }

  /**
   * Series i of a vintage.
   *
   * @param units any but {@link Units#QUOTED}
   * @throws InputException with a clause on why, if the series cannot have them
   */
  public static Quotation of(Panel vintage, int i, Units units) {
    Quotation quotation = ofPublished(vintage, i, units);
    if (units != Units.TRANSFORMED && units != Units.LEVEL) {
      requireGrowth(quotation.series, units);
    }
    return quotation;
  }

  /** The same without that check, for what is {@link #published}. */
  public static Quotation ofPublished(Panel vintage, int i, Units units) {
    // A sample that was cut short ends the data: what follows is to be forecast.
    return new Quotation(vintage.series(i).truncate(vintage.end()), units);
  }

  private static void requireGrowth(Series series, Units units) {
    if (series.aggregation() == Aggregation.YEAR_ON_YEAR
        && !series.transformation().isYearOnYear()) {
      throw new InputException("it is a change over a year already");
    }
    if (units == Units.ANNUAL && series.start().isFiscal()) {
      throw new InputException("its periods do not make up calendar years");
    }
    if (Levels.additive(series.transformation())
        && Arrays.stream(series.values()).anyMatch(level -> level < 0)
        && Arrays.stream(series.values()).anyMatch(level -> level > 0)) {
      throw new InputException("it changes sign, so it has no rate of growth");
    }
  }

  public Units units() {
    return units;
  }

  /** A period of the calendar on which a series is quoted. */
  public static Period calendar(Series series, Units units) {
    return units == Units.ANNUAL ? Period.of(Frequency.ANNUAL, 2000, 1) : series.start();
  }

  /** Any of the periods that are quoted. */
  public Period calendar() {
    return calendar(series, units);
  }

  /** What a number measures, for a reader, such as {@code % on the quarter before}. */
  public static String caption(Series series, Units units) {
    return switch (units) {
      case TRANSFORMED -> series.transformation().label();
      case LEVEL -> "level";
      case PERCENT -> "% on the " + noun(series.frequency()) + " before";
      case ANNUALISED -> "% annualised";
      case YEAR_ON_YEAR -> "% on a year before";
      case ANNUAL -> "% annual average";
      case QUOTED -> caption(series, series.units());
    };
  }

  private static String noun(Frequency frequency) {
    return frequency == Frequency.ANNUAL ? "year" : frequency.label().replaceFirst("ly$", "");
  }

  /**
   * The value in a period of the {@link #calendar}.
   *
   * @throws InputException with a clause on why, if there is none
   */
  public Quote quote(Period period) {
    Quote quote =
        switch (units) {
          case TRANSFORMED ->
              Double.isNaN(transformed(period))
                  ? Quote.transformed(period)
                  : Quote.level(Product.of(transformed(period)));
          case LEVEL -> Quote.level(levels.at(period));
          default ->
              Quote.growth(
                  levelsIn(period),
                  levelsIn(before(period)),
                  units == Units.ANNUALISED ? series.frequency().perYear() : 1);
        };
    return quote.known() ? quote : quote.given(gapsAround(quote.periods()));
  }

  /** The period that one is compared with. */
  private Period before(Period period) {
    return switch (units) {
      case TRANSFORMED, LEVEL -> period;
      case YEAR_ON_YEAR -> period.plus(-series.frequency().perYear());
      default -> period.plus(-1);
    };
  }

  private List<Period> parts(Period period) {
    Period first = period.first(series.start());
    return IntStream.rangeClosed(0, first.until(period.last(first))).mapToObj(first::plus).toList();
  }

  private List<Product> levelsIn(Period period) {
    return parts(period).stream().map(levels::at).toList();
  }

  /** The sums that levels after gaps fix, where they share values with these or with each other. */
  private List<Sum> gapsAround(Set<Period> periods) {
    if (gaps == null) {
      gaps = Gap.of(series).stream().map(Quotation::condition).toList();
    }
    List<Sum> near = List.of();
    for (int round = 0; round < series.transformation().differences(); round++) {
      near = new ArrayList<>(gaps);
      near.removeIf(gap -> Collections.disjoint(periods, gap.weights().keySet()));
      near.forEach(gap -> periods.addAll(gap.weights().keySet()));
    }
    return near;
  }

  private static Sum condition(Gap gap) {
    SortedMap<Period, Double> weights = new TreeMap<>();
    for (int back = 0; back < gap.changes().length; back++) {
      if (gap.changes()[back] != 0) {
        weights.put(gap.period().plus(-back), gap.changes()[back]);
      }
    }
    return new Sum(-gap.value(), weights);
  }

  /** The value as published; NaN if a level is missing, or the one it grows from is zero. */
  public double published(Period period) {
    if (units == Units.TRANSFORMED) {
      return transformed(period);
    }
    List<Period> earlier = parts(before(period));
    boolean whole =
        parts(period).stream().noneMatch(part -> Double.isNaN(series.value(part)))
            && earlier.stream().noneMatch(part -> Double.isNaN(series.value(part)))
            && (units == Units.LEVEL || earlier.stream().anyMatch(part -> series.value(part) != 0));
    return whole ? quote(period).at(new double[0]) : Double.NaN;
  }

  /** The transformed value that published levels give in one of the series' periods, or NaN. */
  public double transformed(Period period) {
    double[] window = new double[series.transformation().reach(series.frequency()) + 1];
    Arrays.setAll(window, j -> series.value(period.plus(j + 1 - window.length)));
    return series.transformation().apply(window, series.frequency())[window.length - 1];
  }

  /**
   * A period's value as a function of all the transformed values in which it could differ between
   * two vintages, published or not. It starts from this vintage's levels, at a date by which the
   * other has them too.
   */
  public Quote unwound(Period period, Quotation other) {
    int order = series.transformation().differences();
    Period first = parts(before(period)).get(0);
    Period cut = units == Units.TRANSFORMED || units == Units.LEVEL ? first.plus(-1) : first;
    while (cut.compareTo(series.start()) >= 0 && !(anchors(cut) && other.anchors(cut))) {
      cut = cut.plus(-1);
    }
    Series start =
        order == 0
            ? series.toBuilder().values(series.start()).build()
            : cut.compareTo(series.start()) < 0 ? series : series.truncate(cut);
    return new Quotation(start, units).quote(period).given(List.of());
  }

  /** Whether an earlier vintage has a level that this one has changed or withdrawn. */
  public boolean revises(Quotation earlier) {
    double[] old = earlier.series.values();
    return IntStream.range(0, old.length)
        .filter(t -> !Double.isNaN(old[t]))
        .anyMatch(t -> old[t] != series.value(earlier.series.start().plus(t)));
  }

  /** Whether the levels up to a period are all that later ones need. */
  private boolean anchors(Period last) {
    return IntStream.range(0, series.transformation().reach(series.frequency()))
        .noneMatch(back -> Double.isNaN(series.value(last.plus(-back))));
  }
}
