package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.NumericalException;
import comove.backend.Selection;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.model.internal.Fit;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.statespace.internal.FactorPosterior;
import comove.statespace.internal.FactorSmoother;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a model again to many panels, each from the model's own parameters. The runs advance in lock
 * step, so that the backend solves their bands as one batch; each leaves when it has finished.
 */
final class EmBatch {
  /**
   * About how many passes a batch takes, for choosing a backend. It is not the true number, or a
   * result would depend on how many panels came with it.
   */
  private static final int USUAL_PASSES = 2000;

  private final Fit fit;
  private final Stopping stopping;
  private final WarmStart start;
  private final Backend backend;

  EmBatch(Fit fit, Compute compute) {
    this.fit = fit;
    stopping = Stopping.read(fit.origin().options());
    start = new WarmStart(fit);
    backend =
        Selection.select(
                compute,
                FactorSmoother.workload(
                    fit.shape(), fit.panel().size(), fit.panel().length(), USUAL_PASSES))
            .backend();
  }

  /** A result is absent where EM broke down on its panel. */
  List<Optional<Fit>> refit(List<Panel> panels) {
    List<Member> members = Stream.generate(Member::new).limit(panels.size()).toList();
    try {
      List<Member> active = new ArrayList<>(members);
      Workers.of(backend).forEach(members.size(), i -> members.get(i).open(panels.get(i)));
      active.removeIf(Member::closed);
      while (!active.isEmpty()) {
        List<Optional<FactorPosterior>> posteriors =
            FactorSmoother.smoothAll(
                active.stream().map(member -> member.state().smoother).toList(),
                active.stream().map(member -> member.state().run.candidate()).toList(),
                FactorSmoother.Detail.COVARIANCES);
        Workers.of(backend).forEach(active.size(), i -> active.get(i).take(posteriors.get(i)));
        active.removeIf(Member::closed);
      }
    } finally {
      members.forEach(Member::close);
    }
    return members.stream().map(member -> member.result).toList();
  }

  private record State(Problem problem, EmRun run, FactorSmoother smoother) {}

  /** One panel's run, which holds its workspace only while it lasts. */
  private final class Member {
    private @Nullable State state;
    private Optional<Fit> result = Optional.empty();

    State state() {
      return Objects.requireNonNull(state);
    }

    void open(Panel panel) {
      attempt(
          () -> {
            Problem problem = EmFit.problem(fit.specification(), panel);
            EmRun run =
                new EmRun(
                    problem, stopping, Kernels.of(backend), start.on(problem, Kernels.of(backend)));
            state =
                new State(
                    problem, run, new FactorSmoother(backend, problem.shape(), problem.data()));
          });
    }

    void take(Optional<FactorPosterior> posterior) {
      attempt(
          () -> {
            EmRun run = state().run;
            run.take(posterior.orElse(null));
            if (run.finished()) {
              result = Optional.of(EmFit.result(state().problem, stopping, backend.name(), run));
              close();
            }
          });
    }

    private void attempt(Runnable step) {
      try {
        step.run();
      } catch (NumericalException | InputException brokeDown) {
        close();
      }
    }

    boolean closed() {
      return state == null;
    }

    void close() {
      if (state != null) {
        state.smoother.close();
        state = null;
      }
    }
  }
}
