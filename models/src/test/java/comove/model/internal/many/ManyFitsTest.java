package comove.model.internal.many;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import comove.backend.Compute;
import comove.backend.Workload;
import comove.backend.internal.DeviceFailure;
import comove.backend.internal.Workers;
import comove.backtest.Backtest;
import comove.backtest.Prediction;
import comove.backtest.Vintages;
import comove.estimate.Em;
import comove.model.Block;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.model.internal.Fit;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.structural.ImpulseResponses;
import comove.structural.Models;
import comove.structural.Resampling;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How the jobs of many fits reach a backend's fitter. */
class ManyFitsTest {
  private static final Panel WHOLE = Models.MODEL.panel();
  private static final Panel PANEL = WHOLE.window(WHOLE.start(), WHOLE.start().plus(119));
  private static final Compute DEVICE =
      Compute.builder().backend(PretendDevice.NAME).threads(2).build();
  private static final Compute HOST = Compute.builder().threads(2).build();

  @BeforeEach
  void forget() {
    PretendDevice.CALLS.clear();
    PretendDevice.JOBS.clear();
  }

  private static Specification.Builder model(int lags) {
    return Specification.builder().factors(2).lags(lags);
  }

  private static Estimator em(Specification.Builder model) {
    return Em.builder(model.build()).tolerance(0).maxIterations(4).build();
  }

  private static <R> List<R> gather(Compute compute, int count, int most, IntFunction<R> unit) {
    AtomicReferenceArray<R> results = new AtomicReferenceArray<>(count);
    Gathering.run(
        compute,
        new Gathering.Terms(compute.threads(), most, count),
        count,
        (index, lane) -> results.set(index, unit.apply(index)));
    return IntStream.range(0, count).mapToObj(results::get).toList();
  }

  private static Backtest backtest(Estimator estimator, int origins, Compute compute) {
    return Backtest.builder(Vintages.pseudoRealTime(PANEL))
        .model("em", estimator)
        .targets("X1")
        .horizons(1)
        .origins(IntStream.range(0, origins).mapToObj(n -> PANEL.end().plus(-1 - n)).toList())
        .compute(compute);
  }

  private static double[] values(Backtest test) {
    return test.predictions().stream().mapToDouble(Prediction::value).toArray();
  }

  @Test
  void aBacktestsFitsGoTogetherAndEndAsTheyWouldAlone() {
    Estimator em = em(model(1));
    // A fit inside a loop of the unit's own is not gathered.
    Estimator alone = (panel, compute) -> Workers.of(1).map(1, n -> em.fit(panel, HOST)).get(0);
    double[] expected = values(backtest(alone, 7, DEVICE));
    assertThat(PretendDevice.CALLS).isEmpty();

    assertThat(values(backtest(em, 7, DEVICE))).containsExactly(expected, within(1e-10));
    assertThat(PretendDevice.CALLS).containsExactly(7);
    double[] onHost = values(backtest(em, 7, HOST));
    assertThat(onHost).isEqualTo(expected);
    assertThat(values(backtest(em, 7, Compute.builder().threads(1).build()))).isEqualTo(onHost);
  }

  @Test
  void likeShapesShareACallAndAUnitMayFitTwice() {
    List<FactorModel> fits =
        gather(
            DEVICE,
            5,
            5,
            n -> {
              FactorModel first = em(model(1 + n % 2)).fit(PANEL, DEVICE);
              return n == 0 ? em(model(2)).fit(PANEL, DEVICE) : first;
            });
    assertThat(PretendDevice.CALLS).containsExactly(3, 2, 1);
    assertThat(PretendDevice.JOBS).singleElement().extracting(Workload::breadth).isEqualTo(3.0);
    assertThat(fits).extracting(fit -> fit.transition().length).containsExactly(2, 2, 1, 2, 1);
    assertThat(fits).extracting(FactorModel::backend).containsOnly(PretendDevice.NAME);
    assertThat(Fit.of(fits.get(2)).convergence())
        .isEqualTo(Fit.of(em(model(1)).fit(PANEL, HOST)).convergence());
  }

  @Test
  void theBackendIsChosenOnceForTheWholeJobThoughFewUnitsAreUnderWay() {
    Estimator em = em(model(1));
    gather(DEVICE, 1, 1, n -> em.fit(PANEL, DEVICE));
    gather(DEVICE, 5, 2, n -> em.fit(PANEL, DEVICE));
    assertThat(PretendDevice.CALLS).containsExactly(1, 2, 2, 1);
    assertThat(PretendDevice.JOBS).hasSize(2);
    assertThat(PretendDevice.JOBS.get(1).flops() / PretendDevice.JOBS.get(0).flops())
        .isCloseTo(5, within(1e-12));
    assertThat(PretendDevice.JOBS.get(1).breadth()).isEqualTo(2);
  }

  @Test
  void whatTheDeviceDoesNotTakeIsFittedAllTheSameWithANote() {
    List<Estimator> estimators =
        List.of(
            em(model(PretendDevice.TOO_MANY_LAGS)),
            em(model(2).equationLags("F1", 1)),
            em(model(1).restrictions("loading(X1, F1) = loading(X2, F1)")));
    List<FactorModel> fits = gather(DEVICE, 3, 3, n -> estimators.get(n).fit(PANEL, DEVICE));
    assertThat(PretendDevice.CALLS).isEmpty();
    List<String> reasons = List.of("too many lags", "more than blocks", "tie or fix loadings");
    for (int n = 0; n < fits.size(); n++) {
      FactorModel alone = estimators.get(n).fit(PANEL, HOST);
      assertThat(alone.notes()).isEmpty();
      assertThat(fits.get(n).notes()).singleElement().asString().contains(reasons.get(n));
      assertThat(fits.get(n).logLikelihood()).isEqualTo(alone.logLikelihood());
    }
    assertThat(fits.get(0).backend()).isNotEqualTo(PretendDevice.NAME);
  }

  @Test
  void blocksKeepTheirOwnLags() {
    Panel blocked =
        Panel.of(
            PANEL.series().stream()
                .map(
                    one ->
                        one.toBuilder()
                            .blocks(
                                one.name().endsWith("1") || one.name().endsWith("2")
                                    ? List.of("all", "few")
                                    : List.of("all"))
                            .build())
                .toList());
    Estimator em =
        em(
            Specification.builder()
                .lags(2)
                .blocks(Block.of("all", 2), Block.of("few", 1).withLags(1)));
    FactorModel fit = gather(DEVICE, 1, 1, n -> em.fit(blocked, DEVICE)).get(0);
    assertThat(PretendDevice.CALLS).containsExactly(1);
    assertThat(fit.transition()).isDeepEqualTo(em.fit(blocked, HOST).transition());
  }

  @Test
  void onTheProcessorNoUnitWaitsForAnother() {
    Compute one = Compute.builder().backend("ejml").threads(1).build();
    AtomicInteger ended = new AtomicInteger();
    IntFunction<Integer> unit =
        n -> {
          int before = ended.get();
          em(model(1)).fit(PANEL, one);
          ended.incrementAndGet();
          return before;
        };
    assertThat(gather(one, 3, 3, unit)).containsExactly(0, 1, 2);
  }

  @Test
  void aDevicesFailureReachesTheUnitsThatWaitedForItAndNoOthers() {
    List<String> ends =
        gather(
            DEVICE,
            3,
            3,
            n -> {
              try {
                return em(model(n == 1 ? 4 : 1)).fit(PANEL, DEVICE).method();
              } catch (DeviceFailure e) {
                return e.getMessage();
              }
            });
    assertThat(ends).containsExactly("em", "it overheated", "em");
  }

  @Test
  void aUnitsFailureEndsThePausedOnes() {
    AtomicInteger open = new AtomicInteger();
    IntFunction<FactorModel> unit =
        n -> {
          open.incrementAndGet();
          try {
            return em(model(n == 3 ? 100 : 1)).fit(PANEL, DEVICE);
          } finally {
            open.decrementAndGet();
          }
        };
    assertThatThrownBy(() -> gather(DEVICE, 6, 6, unit))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("100 lags");
    assertThat(open).hasValue(0);
    assertThat(PretendDevice.CALLS).isEmpty();
  }

  @Test
  void anInterruptReachesTheUnits() {
    Thread caller = Thread.currentThread();
    List<String> heard = new ArrayList<>();
    IntFunction<String> unit =
        n -> {
          caller.interrupt();
          try {
            new CountDownLatch(1).await();
          } catch (InterruptedException e) {
            heard.add("interrupted");
          }
          return "";
        };
    assertThatThrownBy(() -> gather(Compute.builder().threads(1).build(), 3, 3, unit))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(heard).containsExactly("interrupted");
  }

  private static ImpulseResponses refitted(int lags, int draws, Compute compute) {
    return ImpulseResponses.builder(em(model(lags).observed("R")).fit(PANEL, HOST), "R")
        .horizon(3)
        .draws(draws)
        .resampling(Resampling.builder().refit(Resampling.Refit.FULL).build())
        .compute(compute);
  }

  @Test
  void allReplicationsAreOneCallAndOneJob() {
    double[] expected = refitted(1, 20, HOST).get("X1").upper(0.9);
    assertThat(refitted(1, 20, DEVICE).get("X1").upper(0.9))
        .containsExactly(expected, within(1e-8));
    refitted(1, 2, DEVICE);
    assertThat(PretendDevice.CALLS).containsExactly(20, 2);
    assertThat(PretendDevice.JOBS.get(0).flops() / PretendDevice.JOBS.get(1).flops())
        .isCloseTo(10, within(1e-12));
    assertThat(refitted(PretendDevice.TOO_MANY_LAGS, 2, DEVICE).notes())
        .contains("EM ran on the processor, not on pretend: there are too many lags");
  }
}
