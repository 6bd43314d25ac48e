package comove.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WorkersTest {
  private final Workers workers = new Workers(3);

  @Test
  void resultsComeInUnitOrder() {
    assertThat(workers.map(6, unit -> unit * unit)).containsExactly(0, 1, 4, 9, 16, 25);
    assertThat(workers.map(0, unit -> unit)).isEmpty();
  }

  @Test
  void nestedLoopsKeepToTheBound() {
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    AtomicInteger done = new AtomicInteger();
    workers.forEach(
        5,
        outer ->
            workers.forEach(
                8,
                inner -> {
                  most.accumulateAndGet(running.incrementAndGet(), Math::max);
                  LockSupport.parkNanos(200_000);
                  running.decrementAndGet();
                  done.incrementAndGet();
                }));
    assertThat(done).hasValue(40);
    assertThat(most).hasValueLessThanOrEqualTo(3);
  }

  @Test
  void aFailureIsRethrownAndEveryThreadIsFreeAfterwards() {
    assertThatThrownBy(
            () ->
                workers.forEach(
                    50,
                    unit -> {
                      if (unit == 7) {
                        throw new IllegalStateException("seven");
                      }
                    }))
        .hasMessage("seven");
    // These units finish only if all three run at once.
    Phaser meeting = new Phaser(3);
    workers.forEach(3, unit -> meeting.arriveAndAwaitAdvance());
    assertThat(meeting.getPhase()).isEqualTo(1);
  }

  @Test
  void unitsTakeTurnsUntilEachIsDone() {
    List<Integer> order = new ArrayList<>();
    int[] left = {3, 1, 2};
    new Workers(1).inTurns(3, unit -> order.add(unit) && --left[unit] > 0);
    assertThat(order).containsExactly(0, 1, 2, 0, 2, 0);

    // Plain counters lose no turn only if a unit is never on two threads at once.
    int[] turns = new int[5];
    workers.inTurns(turns.length, unit -> ++turns[unit] < 10_000);
    assertThat(turns).containsOnly(10_000);
  }

  @Test
  void aFailedTurnStopsUnitsThatWouldNeverEnd() {
    assertThatThrownBy(() -> workers.inTurns(3, unit -> Objects.checkIndex(unit, 2) >= 0))
        .isInstanceOf(IndexOutOfBoundsException.class);
  }

  @Test
  void aWorkspaceStaysOnTheThreadThatMadeIt() {
    workers.forEach(
        100,
        Thread::currentThread,
        (maker, unit) -> assertThat(maker).isSameAs(Thread.currentThread()));
  }

  @Test
  void anInterruptStopsTheLoopAndStaysSet() {
    AtomicInteger done = new AtomicInteger();
    assertThatThrownBy(
            () ->
                new Workers(1)
                    .forEach(
                        10,
                        unit -> {
                          done.incrementAndGet();
                          Thread.currentThread().interrupt();
                        }))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(done).hasValue(1);
  }
}
