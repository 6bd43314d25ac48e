package comove.statespace.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Compute;
import comove.backend.internal.Registry;
import comove.statespace.internal.band.Band;
import comove.statespace.internal.conformance.RandomFits;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import org.junit.jupiter.api.Test;

class FitCostTest {
  @Test
  void theBandThatIsCountedFromThePatternIsAboutTheSmoothers() {
    for (long seed = 0; seed < 40; seed++) {
      FitProblem problem = RandomFits.given(seed, RandomFits.traits(seed), 0, 1);
      try (FactorSmoother smoother =
          new FactorSmoother(
              Registry.installed().host(Compute.auto()), problem.shape(), problem.panel())) {
        var band = smoother.system.band();
        // Tiles add about half of one to each end of a row.
        double entries = band.length() - (double) Band.TILE * band.size();
        assertThat(FitCost.Outline.of(problem.shape(), problem.panel()).entries() / entries)
            .as("seed %d", seed)
            .isBetween(0.5, 2.0);
      }
    }
  }
}
