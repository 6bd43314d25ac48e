package comove.model.internal.many;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.Progress;
import comove.backend.Scope;
import comove.backend.Workload;
import comove.backend.internal.DeviceFailure;
import comove.estimate.internal.PlainFitter;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Replicated;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** The host, with a fitter of its own that records its calls. {@code auto} never chooses it. */
public final class PretendDevice implements BackendProvider {
  static final String NAME = "pretend";

  /** Models of so many lags are declined, and those of one more break the device. */
  static final int TOO_MANY_LAGS = 3;

  /** The number of fits in each call. */
  static final List<Integer> CALLS = new CopyOnWriteArrayList<>();

  /** The jobs of many fits that it was asked to admit. */
  static final List<Workload> JOBS = new CopyOnWriteArrayList<>();

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean accelerator() {
    return true;
  }

  @Override
  public void admit(Backend backend, Workload workload) {
    if (workload.kind() == Fitter.class) {
      JOBS.add(workload);
    }
  }

  @Override
  public Backend create(Setup setup) {
    return new Recorder(setup.host().get());
  }

  private record Recorder(Backend host) implements Backend, Fitter {
    @Override
    public String name() {
      return NAME;
    }

    @Override
    public Scope open() {
      return host.open();
    }

    @Override
    public <T> Optional<T> extension(Class<T> type) {
      return type == Fitter.class ? Optional.of(type.cast(this)) : host.extension(type);
    }

    @Override
    public Optional<String> decline(FitProblem problem) {
      return Optional.of("there are too many lags")
          .filter(reason -> problem.shape().lags() == TOO_MANY_LAGS);
    }

    @Override
    public List<Fitted> fit(List<FitProblem> problems, Progress progress) {
      if (problems.get(0).shape().lags() > TOO_MANY_LAGS) {
        throw new DeviceFailure("it overheated");
      }
      CALLS.add(problems.size());
      return new PlainFitter(host).fit(problems, progress);
    }

    @Override
    public List<Replicated> replicate(DrawnFits problem, int first, int count, Progress progress) {
      CALLS.add(count);
      return new PlainFitter(host).replicate(problem, first, count, progress);
    }
  }
}
