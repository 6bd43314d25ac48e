package comove.cuda.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Workload;
import comove.backend.internal.Crossover;
import comove.backend.internal.UserCache;
import comove.backend.internal.Workers;
import comove.backend.internal.components.LeadingComponents;
import comove.backend.kalman.Kalman;
import comove.statespace.internal.fits.FitCost;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code auto} thinks a GPU is worth starting for. */
class ThresholdsTest {
  private static final Workload SMALL = Kalman.workload(30, 30, 1000);
  private static final Workload LARGE = Kalman.workload(300, 130, 700);

  @BeforeEach
  void emptyCache(@TempDir Path temporary) {
    System.setProperty(UserCache.PROPERTY, temporary.resolve("cache").toString());
  }

  @AfterEach
  void turnOff() {
    System.setProperty(UserCache.PROPERTY, UserCache.OFF);
  }

  @Test
  void manySmallFitsAreWorthItAndAFewLongOnesAreNot() {
    assertThat(Thresholds.tooSmall(new FitCost(1, 4e8, 1 << 20).times(500).workload())).isEmpty();
    assertThat(Thresholds.tooSmall(new FitCost(1, 1e11, 1 << 20).times(3).workload()).orElseThrow())
        .contains("3 fits at a time, under the estimated 100");
  }

  private static boolean takenAmong(int units, Workload each) {
    return new Workers(1).map(units, unit -> Thresholds.tooSmall(each)).get(0).isEmpty();
  }

  @Test
  void theUnitsOfAJobShareTheStartButEachMustFillTheDevice() {
    Workload broad = LeadingComponents.workload(20_000, 1000, 8);
    assertThat(takenAmong(1, broad)).isFalse();
    assertThat(takenAmong(10, broad)).isTrue();
    assertThat(takenAmong(10_000, LeadingComponents.workload(130, 700, 8))).isFalse();
  }

  @Test
  void sizeIsJudgedWithoutCountingMemory() {
    Workload uncountable = SMALL.withBytes(() -> Long.parseLong("not to be asked for"));
    assertThat(Thresholds.tooSmall(uncountable)).isPresent();
  }

  @Test
  void measurementsReplaceEstimatesUntilTheirFileIsDeleted() throws IOException {
    Path file = Crossover.save("cuda", Map.of(Kalman.class, new Crossover(1e5, 1e8)), "a test");
    assertThat(Thresholds.tooSmall(SMALL)).isEmpty();
    assertThat(Thresholds.tooSmall(Kalman.workload(5, 5, 1000)).orElseThrow()).contains("measured");
    assertThat(Thresholds.tooSmall(LeadingComponents.workload(9, 9, 1)).orElseThrow())
        .contains("estimated");

    Crossover never = Crossover.of(List.of(timing(1, 1, 2), timing(4, 4, 7)), 1).orElseThrow();
    Crossover.save("cuda", Map.of(Kalman.class, never), "a test");
    assertThat(Thresholds.tooSmall(LARGE).orElseThrow()).contains("found the processor faster");

    for (String damage : List.of("\\uZZ", Files.readString(file).replace("Infinity", "-1"))) {
      Files.writeString(file, damage);
      assertThat(Thresholds.tooSmall(LARGE)).isEmpty();
    }
    Files.delete(file);
    assertThat(Thresholds.tooSmall(SMALL).orElseThrow()).contains("estimated");
  }

  private static Crossover.Timing timing(double flops, double host, double device) {
    return new Crossover.Timing(new Workload(Kalman.class, flops, 0), host, device);
  }

  @Test
  void aCrossoverLiesAfterTheLastLoss() {
    // Half as fast at 100 and twice as fast at 400; the largest job gains 2 s for every 800 flops.
    List<Crossover.Timing> timings =
        List.of(timing(25, 2, 1), timing(100, 1, 2), timing(400, 2, 1), timing(1600, 5, 1));
    assertThat(Crossover.of(timings, 2)).contains(new Crossover(200, 800));
    assertThat(Crossover.of(timings.subList(2, 4), 2)).contains(new Crossover(400, 800));
    assertThat(Crossover.of(timings.subList(1, 2), 2)).isEmpty();
    assertThat(Crossover.of(List.of(timing(25, 1, 4), timing(100, 2, 4)), 2))
        .contains(new Crossover(400, 200));
  }
}
