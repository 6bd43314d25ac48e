package comove.model.internal.many;

import comove.backend.Backend;
import comove.backend.Compute;
import comove.backend.internal.Registry;
import comove.statespace.internal.fits.Fitter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where a fit goes once its job has a backend.
 *
 * @param backend the job's, or the processor if a device declined
 * @param fitter the device's, or null if the fit is left to the processor
 * @param notes for the user, if a device declined
 */
public record Route(Backend backend, @Nullable Fitter fitter, List<String> notes) {
  /** To the backend's own fitter, unless it has none or that declines. */
  public static Route of(
      Backend chosen, Compute compute, Function<Fitter, Optional<String>> decline) {
    Optional<Fitter> own = Fitter.of(chosen);
    return own.flatMap(decline)
        .map(why -> "EM ran on the processor, not on " + chosen.name() + ": " + why)
        .map(note -> new Route(Registry.installed().host(compute), null, List.of(note)))
        .orElseGet(() -> new Route(chosen, own.orElse(null), List.of()));
  }

  /** What to tell a user who asked for a GPU, of fits that no fitter can be given. */
  public static List<String> oneAtATime(Compute compute, String reason) {
    return Registry.installed().acceleratorAskedFor(compute)
        ? List.of("each fit ran by itself, which gains little from a GPU: " + reason)
        : List.of();
  }
}
