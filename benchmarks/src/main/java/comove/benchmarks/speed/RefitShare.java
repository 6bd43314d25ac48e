package comove.benchmarks.speed;

import comove.backend.Compute;
import comove.model.FactorModel;
import comove.structural.ImpulseResponses;
import comove.structural.Resampling;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The share of {@code irf --refit full --levels} that is left to the host when a device runs the
 * replications whole, against what one thread of the cpu backend needs for them.
 *
 * <p>{@code benchmarks/run speed.RefitShare RUN SHOCK [DRAWS]}. The host's work is all that comes
 * before the backend is chosen or after the last refit. That includes the bands' quantiles, which a
 * device would take too, and leaves out a device's copies. The last of three rounds is printed.
 */
public final class RefitShare {
  private static final int ROUNDS = 3;

  private RefitShare() {}

  public static void main(String[] args) throws IOException {
    FactorModel model = FactorModel.load(Path.of(args[0]));
    int draws = args.length > 2 ? Integer.parseInt(args[2]) : 300;
    double host = 0;
    double fits = 0;
    for (int round = 0; round < ROUNDS; round++) {
      AtomicLong chosen = new AtomicLong();
      AtomicLong fitted = new AtomicLong();
      Compute compute =
          Compute.builder()
              .backend("cpu")
              .threads(1)
              .onBackend(name -> chosen.compareAndSet(0, System.nanoTime()))
              .progress(
                  (task, done, total) -> {
                    if (task.equals("refits")) {
                      fitted.set(System.nanoTime());
                    }
                  })
              .build();
      long start = System.nanoTime();
      ImpulseResponses.builder(model, args[1])
          .levels(true)
          .draws(draws)
          .resampling(Resampling.builder().refit(Resampling.Refit.FULL).build())
          .compute(compute);
      fits = fitted.get() - chosen.get();
      host = System.nanoTime() - start - fits;
    }
    System.out.printf(
        Locale.ROOT,
        "for each of %d replications: the fit %.2f ms, the host %.3f ms, or %.2f%% of the fit%n",
        draws,
        fits / draws / 1e6,
        host / draws / 1e6,
        100 * host / fits);
  }
}
