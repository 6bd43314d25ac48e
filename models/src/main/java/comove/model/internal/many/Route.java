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
 * @param fitter null if none takes the fit, which is then left to plain EM on the backend
 * @param notes for the user, if a device declined
 */
public record Route(Backend backend, @Nullable Fitter fitter, List<String> notes) {
  /** The first of a backend's fitters that does not decline. */
  public static Route of(
      Backend chosen, Compute compute, Function<Fitter, Optional<String>> decline) {
    Optional<Fitter> own = chosen.extension(Fitter.class);
    Optional<String> reason = own.flatMap(decline);
    if (own.isPresent() && reason.isEmpty()) {
      return new Route(chosen, own.get(), List.of());
    }
    Backend backend = own.isPresent() ? Registry.installed().host(compute) : chosen;
    return new Route(
        backend,
        Fitter.of(backend).stream()
            .filter(one -> decline.apply(one).isEmpty())
            .findFirst()
            .orElse(null),
        reason.stream()
            .map(why -> "EM ran on the processor, not on " + chosen.name() + ": " + why)
            .toList());
  }

  /** What to tell a user who asked for a GPU, of fits that no fitter can be given. */
  public static List<String> oneAtATime(Compute compute, String reason) {
    return Registry.installed().acceleratorAskedFor(compute)
        ? List.of("each fit ran by itself, which gains little from a GPU: " + reason)
        : List.of();
  }
}
