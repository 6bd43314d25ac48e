package comove.panel;

import static comove.panel.Inputs.assertRefused;
import static comove.panel.Inputs.at;
import static comove.panel.Inputs.read;
import static comove.panel.Inputs.reader;
import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.panel.internal.Gap;
import comove.panel.internal.PanelFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CalendarsTest {
  private static final LocalDate SATURDAY = LocalDate.of(2019, 1, 5);

  private static String table(String header, int rows, IntFunction<String> row) {
    return header
        + IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n", "\n", ""));
  }

  private static String months(String header, int rows, IntFunction<String> cells) {
    return table(header, rows, t -> YearMonth.of(2000, 1).plusMonths(t) + "," + cells.apply(t));
  }

  @Test
  void weeksThatEndOnSundayAreNumberedAsIsoWeeks() {
    Period week = at("2003-01-05");
    for (int step = 0; step < 1000; step++, week = week.plus(1)) {
      LocalDate day = LocalDate.of(2003, 1, 5).plusWeeks(step);
      assertThat(week).hasToString(day.toString()).isEqualTo(at(day.toString()));
      assertThat(week.year()).isEqualTo(day.get(IsoFields.WEEK_BASED_YEAR));
      assertThat(week.number()).isEqualTo(day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
    }
    assertThat(Period.of(Frequency.WEEKLY, 2020, 53)).hasToString("2021-01-02");
    assertThatThrownBy(() -> Period.of(Frequency.WEEKLY, 2021, 53))
        .hasMessageContaining("no weekly");
  }

  @ParameterizedTest
  @EnumSource(names = "WEEKLY", mode = EnumSource.Mode.EXCLUDE)
  void periodsOfAnyCalendarShareOutTheWeeks(Frequency frequency) {
    for (int shift = 0; shift < 12; shift++) {
      Period weeks = at(SATURDAY.plusDays(shift).toString());
      Period period = Period.ending(frequency, LocalDate.of(1965, 1 + shift, 9));
      assertThat(period.lastDay()).isEqualTo(YearMonth.of(1965, 1 + shift).atEndOfMonth());
      for (int step = 0; step < 100; step++, period = period.plus(1)) {
        assertThat(period.last(weeks).plus(1)).isEqualTo(period.plus(1).first(weeks));
        assertThat(period.first(weeks).last(period)).isEqualTo(period);
        assertThat(period.last(weeks).last(period)).isEqualTo(period);
        assertThat(period.last(weeks).lastDay())
            .isBetween(period.lastDay().minusDays(3), period.lastDay().plusDays(3));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2019-01-01, 3, 2019-03-31",
    "2019-02-15, 3, 2019-03-31",
    "2019-03-01, 3, 2019-03-31",
    "2019-01-31, 3, 2019-01-31",
    "2019-02-01, 3, 2019-02-28",
    "2019-01-01, 6, 2019-06-30",
    "2019-03-31, 6, 2019-03-31",
    "2019-01-01, 12, 2019-12-31",
    "2019-06-30, 12, 2019-06-30"
  })
  void datesShowWhereAPeriodEnds(LocalDate first, int months, LocalDate end) {
    Panel panel = read(table("date,x", 5, t -> first.plusMonths((long) t * months) + "," + t));
    assertThat(panel.frequency().months()).isEqualTo(months);
    assertThat(panel.start().lastDay()).isEqualTo(end);
    assertThat(panel.values(0)).containsExactly(0, 1, 2, 3, 4);
    assertThat(panel.notes()).hasSize(panel.start().isFiscal() ? 1 : 0);
  }

  @Test
  void aFiscalYearStaysInItsMonthAndIsWrittenAsIt() {
    Panel panel = read(months("date,m,fy", 40, t -> t + "," + (t % 12 == 2 ? t : "")));
    assertThat(panel.series(1).start()).hasToString("2000-03");
    assertThat(panel.start()).hasToString("1999-04");
    assertThat(panel.values(1)[panel.place(at("2001-03"))]).isEqualTo(14);
    assertThat(panel.notes()).anyMatch(note -> note.contains("fy (annual, ending in March)"));
  }

  @Test
  void aDateInATableOfQuartersStandsForItsQuarter() {
    IntFunction<String> row =
        t -> LocalDate.of(2000, 1, 1).plusMonths(3L * t) + "," + t + "," + (t % 4 == 3 ? t : "");
    assertThat(read(table("date,q,y", 12, row)).series(1).start()).isEqualTo(at("2000"));
  }

  @Test
  void aYearsEndSettlesDatesAndSumsMonths() {
    String starts = "date,x / 2019-04-01,1 / 2020-04-01,2 / 2021-04-01,3";
    assertThat(reader(starts).yearEnd("x", Month.MARCH).read().start()).hasToString("2020-03");
    assertThat(reader("year,x / 2019,1 / 2020,2").yearEnd("x", Month.JUNE).read().start())
        .hasToString("2019-06");
    Panel sums =
        reader(months("date,x", 30, t -> "" + t))
            .frequency(Frequency.ANNUAL)
            .yearEnd("x", Month.MARCH)
            .aggregation("x", Aggregation.SUM)
            .read();
    assertThat(sums.values(0))
        .containsExactly(IntStream.range(3, 15).sum(), IntStream.range(15, 27).sum());
    assertRefused(
        reader("date,x / 2019Q1,1 / 2019Q2,2 / 2019Q3,3")
            .frequency(Frequency.ANNUAL)
            .yearEnd("x", Month.AUGUST),
        "do not add up");
  }

  @Test
  void quartersThatEndInDifferentMonthsMeetOnAMonthlyBase() {
    Series january = Series.of("j", Period.ending(Frequency.QUARTERLY, SATURDAY), 1, 2);
    List<Series> both = List.of(january, Series.of("q", at("2019Q1"), 3, 4));
    assertThat(Panel.of(List.of(january)).length()).isEqualTo(2);
    assertThat(Panel.of(both).values(0)).containsExactly(NaN, NaN, 1, NaN, NaN, 2, NaN, NaN);
    assertThatThrownBy(() -> Panel.of(both, Frequency.QUARTERLY))
        .hasMessageContainingAll("q (quarterly)", "ending in January");
  }

  @Test
  void halfYearsAreDifferencedAtTheirOwnFrequency() {
    Panel panel =
        reader("date,h / 2019H1,1 / 2019-S2,3 / H1 2020,7")
            .transform("h", Transformation.DIFFERENCE)
            .read();
    assertThat(panel.start()).hasToString("2019H2");
    assertThat(panel.values(0)).containsExactly(2, 4);
  }

  @Test
  void weeksAreSummedIntoMonthsByTheirDays() {
    Panel panel =
        reader(
                table(
                    "date,x",
                    20,
                    t -> SATURDAY.plusWeeks(t) + "," + (t == 10 ? "" : t == 4 ? 14 : 7)))
            .aggregation("x", Aggregation.SUM)
            .read();
    assertThat(panel.start()).hasToString("2019-01");
    // The week to 2 February has five days in January.
    double days = 365.2425 / 12;
    assertThat(panel.values(0))
        .containsExactly(new double[] {days * 36 / 31, days * 30 / 28, NaN, days}, within(1e-12));
  }

  @Test
  void aWeeklyBaseTakesWeeksOfAnyDayAndAveragesDays() {
    StringBuilder text = new StringBuilder("date,series,value");
    for (int t = 0; t < 5; t++) {
      // The third Thursday is a holiday.
      LocalDate thursday = SATURDAY.plusWeeks(t).minusDays(t == 2 ? 3 : 2);
      text.append("\n%s,sat,%d\n%s,thu,%d".formatted(SATURDAY.plusWeeks(t), t, thursday, t));
      for (int back = 1; back <= 5; back++) {
        text.append("\n%s,day,%d".formatted(SATURDAY.plusWeeks(t).minusDays(back), 10 * t + back));
      }
    }
    assertThat(read(text.toString()).frequency()).isEqualTo(Frequency.MONTHLY);
    Panel panel = reader(text.toString()).frequency(Frequency.WEEKLY).read();
    assertThat(panel.series())
        .extracting(Series::start)
        .containsExactly(at("2019-01-05"), at("2019-01-03"), at("2019-01-05"));
    assertThat(panel.values(1)).containsExactly(0, 1, 2, 3, 4);
    assertThat(panel.values(2)).containsExactly(3, 13, 23, 33, 43);
    assertThat(reader(text.toString()).like(panel).read().series()).isEqualTo(panel.series());
  }

  @Test
  void aDayIsNoPeriodOfMonthlyData() {
    assertRefused(reader(months("date,x", 9, t -> "" + t)).start(at("2000-03-01")), "2019-12");
  }

  /** The weights turn latent changes into the change in a mean of the latent levels. */
  @ParameterizedTest
  @CsvSource({"MONTHLY,MONTHLY", "MONTHLY,QUARTERLY", "QUARTERLY,QUARTERLY", "WEEKLY,MONTHLY"})
  void yearOnYearWeightsGiveTheChangeInAMean(Frequency base, Frequency frequency) {
    Period own = Period.of(frequency, 2000, 1);
    Series series = Series.builder("x", own, 1).aggregation(Aggregation.YEAR_ON_YEAR).build();
    Panel panel = Panel.of(List.of(series), base);
    double[] changes = new Random(1).doubles(500).toArray();
    double[] levels = changes.clone();
    Arrays.parallelPrefix(levels, Double::sum);
    double[] line = IntStream.range(0, 500).asDoubleStream().toArray();
    for (int step = 1; step < 3 * frequency.perYear(); step++) {
      Period period = own.plus(frequency.perYear() + step);
      double[] weights = panel.weights(0, period);
      double sum = 0;
      for (int lag = 0; lag < weights.length; lag++) {
        sum += weights[lag] * changes[panel.place(period) - lag];
      }
      // Years of 52 and of 53 weeks count alike.
      double stretch = Frequency.ANNUAL.lengthIn(base) / overAYear(panel, period, line);
      assertThat(sum).isCloseTo(stretch * overAYear(panel, period, levels), within(1e-10));
    }
  }

  private static double overAYear(Panel panel, Period period, double[] levels) {
    return mean(panel, period, levels)
        - mean(panel, period.plus(-period.frequency().perYear()), levels);
  }

  private static double mean(Panel panel, Period period, double[] levels) {
    return Arrays.stream(levels, panel.place(period.plus(-1)) + 1, panel.place(period) + 1)
        .average()
        .orElseThrow();
  }

  @Test
  void yearOnYearSeriesAreSumsOfChangesUnlessAllAreSuchRates() {
    String text = months("date,x,y", 14, t -> (100 + t) + "," + t);
    Panel mixed = reader(text).transform("x", Transformation.YEAR_ON_YEAR).read();
    assertThat(mixed.values(0)[13]).isCloseTo(100 * 12.0 / 101, within(1e-12));
    assertThat(mixed.weights(0)).hasSize(12);
    Panel alone = reader(text).transform("x", Transformation.YEAR_ON_YEAR).drop("y").read();
    assertThat(alone.weights(0)).containsExactly(1);
  }

  /** Each level that has no transformed value gives a sum of those that the gaps hide. */
  @ParameterizedTest
  @EnumSource(
      names = {"LEVEL", "LOG"},
      mode = EnumSource.Mode.EXCLUDE)
  void aLevelAfterAGapGivesASumOfTheHiddenChanges(Transformation code) {
    Random random = new Random(2);
    double[] whole =
        IntStream.range(0, 90)
            .mapToDouble(t -> 100 + 0.01 * t + 0.02 * random.nextDouble())
            .toArray();
    double[] holed = whole.clone();
    IntStream.of(20, 30, 31, 32, 34, 44, 60).forEach(t -> holed[t] = NaN);
    Period start = at("2000-01");
    Panel panel = Panel.of(List.of(Series.builder("x", start, holed).transformation(code).build()));
    double[] hidden = code.apply(whole, Frequency.MONTHLY);
    List<Gap> gaps = Gap.in(panel, 0);
    assertThat(gaps.size() + Arrays.stream(panel.values(0)).filter(Double::isFinite).count())
        .isEqualTo(90 - 7 - code.reach(Frequency.MONTHLY));
    boolean ratio = List.of("pch", "pca", "growth-diff", "year-on-year").contains(code.label());
    for (Gap gap : gaps) {
      double size =
          Arrays.stream(hidden).filter(Double::isFinite).map(Math::abs).max().orElseThrow();
      assertThat(gap.value())
          .isCloseTo(
              gap.sum(period -> hidden[start.until(period)]), within(size * (ratio ? 5e-3 : 1e-9)));
    }
  }

  @Test
  void exclusionsTheWindowAndTheOutlierRuleRemoveSumsToo() {
    double[] levels = {0, 1, 3, NaN, 6, 7, 9, 10, NaN, 900};
    Series series =
        Series.builder("x", at("2000-01"), levels)
            .transformation(Transformation.DIFFERENCE)
            .build();
    Panel panel = Panel.of(List.of(series));
    assertThat(Gap.in(panel, 0)).extracting(Gap::value).containsExactly(3.0, 890.0);
    assertThat(Gap.in(panel.withOutliers(OutlierRule.FRED_MD), 0))
        .extracting(Gap::value)
        .containsExactly(3.0);
    assertThat(Gap.in(panel.withExclusions(List.of(Span.parse("2000-04"))), 0))
        .extracting(Gap::value)
        .containsExactly(890.0);
    assertThat(Gap.in(panel.window(at("2000-05"), at("2000-09")), 0)).isEmpty();
  }

  @Test
  void everyCalendarIsSavedAndOnlyANewOneRaisesTheVersion() throws IOException {
    Series monthly = Series.of("m", at("2019-01"), 1, 2);
    Panel panel =
        Panel.of(
            List.of(
                Series.of("w", at("2019-01-04"), 1, 2),
                Series.of("f", Period.ending(Frequency.HALF_YEARLY, SATURDAY), 3),
                monthly));
    var bytes = new ByteArrayOutputStream();
    PanelFile.write(panel, bytes);
    assertThat(PanelFile.read(new ByteArrayInputStream(bytes.toByteArray()), "x")).isEqualTo(panel);
    assertThat(PanelFile.version(panel)).isEqualTo(2);
    assertThat(PanelFile.version(Panel.of(List.of(monthly)))).isEqualTo(1);
  }
}
