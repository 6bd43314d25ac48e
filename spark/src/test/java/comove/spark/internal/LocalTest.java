package comove.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;

import comove.backend.Compute;
import comove.estimate.Pca;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.panel.Panel;
import comove.panel.Period;
import comove.panel.Series;
import comove.structural.ImpulseResponses;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** The library through Spark, with its tasks in this process. {@link ClusterTest} has executors. */
class LocalTest {
  private static final String MASTER = "local[2]";

  @AfterAll
  static void stop() {
    Driver.stop();
  }

  @Test
  void bandsAreTheLocalOnes() {
    Random random = new Random(2);
    Period start = Period.parse("2000-01");
    Panel panel =
        Panel.of(
            Stream.of("a", "b", "c")
                .map(name -> Series.builder(name, start, random.doubles(60).toArray()).build())
                .toList());
    Compute here = Compute.builder().backend("ejml").build();
    FactorModel model = Pca.of(Specification.builder().factors(1).build()).fit(panel, here);
    var responses = ImpulseResponses.builder(model, "F1").horizon(3).draws(4200);

    double[] sent = responses.compute(here.toBuilder().master(MASTER).build()).get("a").upper(0.9);

    assertThat(Driver.context(MASTER).dagScheduler().numTotalJobs()).isPositive();
    assertThat(sent).containsExactly(responses.compute(here).get("a").upper(0.9));
  }
}
