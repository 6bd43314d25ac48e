package comove.estimate.internal;

import comove.backend.Backend;
import comove.backend.NumericalException;
import comove.backend.Progress;
import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import comove.panel.InputException;
import comove.statespace.internal.FactorShape;
import comove.statespace.internal.LanePlan;
import comove.statespace.internal.LaneSmoother;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import comove.statespace.internal.fits.Replicated;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The processor's fitter. Each thread has a {@link LaneSmoother} with a replication in each lane,
 * and refills a lane as soon as its fit has ended. The steps are {@link EmRun}'s.
 *
 * <p>Given panels differ in their patterns, and so share no tables: they go to {@link PlainFitter}.
 * So do replications that gain nothing from lanes. That depends on the problem alone, and never on
 * how many replications are asked for.
 */
public final class LaneFitter implements Fitter {
  /** A VAR with a longer window fills the registers by itself, and in lanes leaves the cache. */
  private static final int WIDEST = 64;

  /** A larger fit gains next to nothing from lanes, which would multiply its memory. */
  private static final long MOST_BYTES = 8 << 20;

  private final Backend backend;
  private final PlainFitter plain;

  public LaneFitter(Backend backend) {
    this.backend = backend;
    plain = new PlainFitter(backend);
  }

  @Override
  public Optional<String> decline(FitProblem problem) {
    return plain.decline(problem);
  }

  @Override
  public List<Fitted> fit(List<FitProblem> problems, Progress progress) {
    return plain.fit(problems, progress);
  }

  @Override
  public List<Replicated> replicate(DrawnFits problem, int first, int count, Progress progress) {
    return suits(problem.original())
        ? new Job(problem, first, count, progress).run()
        : plain.replicate(problem, first, count, progress);
  }

  /** Whether replications of this fit run in lanes. They do not on a device's passes. */
  boolean suits(FitProblem problem) {
    FactorShape shape = problem.shape();
    return backend.extension(ResidentPanel.Factory.class).isEmpty()
        && shape.factors() * (shape.lags() + 1) <= WIDEST
        && FitCost.of(shape, problem.panel(), 1).bytes() <= MOST_BYTES;
  }

  /** One call's replications, which the threads take in order. */
  private final class Job {
    private final Replications replications;
    private final LanePlan plan;
    private final int first;
    private final Progress progress;
    private final Replicated[] results;
    private final AtomicInteger started = new AtomicInteger();
    private final AtomicInteger ended = new AtomicInteger();

    Job(DrawnFits problem, int first, int count, Progress progress) {
      replications = new Replications(problem, Kernels.of(backend));
      plan = new LanePlan(backend, problem.original().shape(), problem.original().panel());
      this.first = first;
      this.progress = progress;
      results = new Replicated[count];
    }

    List<Replicated> run() {
      int threads = backend.threads();
      // Most of a pass is done lane by lane, so a few fits are better spread than packed.
      int width = Math.min(LaneSmoother.LANES, (results.length - 1) / threads + 1);
      List<Lanes> all = Stream.generate(() -> new Lanes(width)).limit(threads).toList();
      Workers.of(backend).inTurns(threads, unit -> all.get(unit).iterate());
      return List.of(results);
    }

    private void end(int number, Replicated result) {
      results[number - first] = result;
      progress.update("fits", ended.incrementAndGet(), results.length);
    }

    /** The next replication that can be drawn, or null if none is left. */
    private Replications.@Nullable Started next() {
      while (true) {
        int n = started.getAndUpdate(at -> Math.min(at + 1, results.length));
        if (n == results.length) {
          return null;
        }
        Optional<Replications.Started> drawn = replications.start(first + n);
        if (drawn.isPresent()) {
          return drawn.get();
        }
        end(first + n, Replicated.FAILED);
      }
    }

    /** One thread's fits. */
    private final class Lanes {
      private final Replications.@Nullable Started[] fits;
      private @Nullable LaneSmoother smoother;

      Lanes(int width) {
        fits = new Replications.Started[width];
      }

      /** One iteration in every lane that has or can get a fit; false if none can. */
      boolean iterate() {
        // A lane's M-step and its next collapse go together, while its panel is in the cache.
        for (int lane = 0; lane < fits.length; lane++) {
          Replications.Started fit = fits[lane];
          if (fit != null && !advance(fit, lane)) {
            fits[lane] = null;
          }
          prepare(lane);
        }
        if (Arrays.stream(fits).allMatch(Objects::isNull)) {
          return false;
        }
        smoother().smooth();
        return true;
      }

      private LaneSmoother smoother() {
        if (smoother == null) {
          smoother = new LaneSmoother(plan);
        }
        return smoother;
      }

      private void prepare(int lane) {
        Replications.Started fit = fits[lane];
        if (fit == null) {
          fit = next();
          if (fit == null) {
            return;
          }
          fits[lane] = fit;
          smoother().load(lane, fit.drawn());
        }
        smoother().set(lane, fit.run().candidate());
      }

      /** Takes a lane's posterior, and returns whether its fit goes on. */
      private boolean advance(Replications.Started fit, int lane) {
        try {
          fit.run().take(smoother().posterior(lane).orElse(null));
        } catch (NumericalException | InputException brokeDown) {
          end(fit.number(), Replicated.FAILED);
          return false;
        }
        if (fit.run().finished()) {
          end(fit.number(), replications.conclude(fit));
        }
        return !fit.run().finished();
      }
    }
  }
}
