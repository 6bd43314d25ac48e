package comove.model.internal.many;

import comove.backend.Backend;
import comove.backend.BackendUnavailableException;
import comove.backend.Compute;
import comove.backend.Progress;
import comove.backend.Selection;
import comove.backend.internal.DeviceFailure;
import comove.backend.internal.Workers;
import comove.model.internal.many.Gathering.Answer;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.FitCost;
import comove.statespace.internal.fits.FitProblem;
import comove.statespace.internal.fits.Fitted;
import comove.statespace.internal.fits.Fitter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Chooses the backend of a gathering's fits, once, and runs those of like shape together. Where a
 * backend fails, the fits that were meant for it get its exception for an answer.
 */
final class Dispatch {
  private final Compute compute;
  private final Gathering.Terms terms;

  /** By the name that was asked for. */
  private final Map<String, Backend> chosen = new ConcurrentHashMap<>();

  private final Map<String, RuntimeException> refused = new HashMap<>();

  Dispatch(Compute compute, Gathering.Terms terms) {
    this.compute = compute;
    this.terms = terms;
  }

  /** The request with its route, if its backend has been chosen. For any thread. */
  Request routed(Request request) {
    Backend backend = chosen.get(request.backend());
    if (backend == null || request.route() != null) {
      return request;
    }
    Route route = Route.of(backend, compute, one -> one.decline(request.problem()));
    return new Request(request.problem(), request.cost(), request.backend(), route);
  }

  /** Whether any of these fits, from the first so many units, are for a device. */
  boolean toDevices(List<Request> requests, int started) {
    choose(requests, started);
    return chosen.values().stream().anyMatch(one -> Fitter.of(one).isPresent());
  }

  /** The units that have not started are taken to be like those that have. */
  private void choose(List<Request> requests, int started) {
    Map<String, FitCost> costs = new HashMap<>();
    requests.forEach(request -> costs.merge(request.backend(), request.cost(), FitCost::plus));
    costs.keySet().removeIf(name -> chosen.containsKey(name) || refused.containsKey(name));
    double share = (double) terms.whole() / started;
    costs.forEach(
        (name, seen) -> {
          long shapes =
              requests.stream()
                  .filter(request -> request.backend().equals(name))
                  .map(request -> request.problem().shape())
                  .distinct()
                  .count();
          // Only fits of one shape that are under way together run side by side.
          FitCost all =
              new FitCost(
                  (int) Math.ceil(Math.min(seen.fits() * share, terms.most()) / shapes),
                  seen.flops() * share,
                  share > 1 ? Gathering.LARGEST_BYTES : seen.bytes());
          try {
            Compute named = compute.toBuilder().backend(name).build();
            chosen.put(name, Selection.select(named, all.workload()).backend());
          } catch (BackendUnavailableException e) {
            refused.put(name, e);
          }
        });
  }

  /** An answer for each request, to be opened on its unit's thread. */
  List<Supplier<Answer>> answer(List<Request> requests, int started) {
    choose(requests, started);
    List<Optional<Route>> routes =
        Workers.of(compute)
            .map(requests.size(), n -> Optional.ofNullable(routed(requests.get(n)).route()));
    List<Supplier<Answer>> answers = new ArrayList<>();
    Map<List<Object>, List<Integer>> alike = new LinkedHashMap<>();
    for (int n = 0; n < requests.size(); n++) {
      Request request = requests.get(n);
      Route route = routes.get(n).orElse(null);
      if (route == null) {
        answers.add(failing(Objects.requireNonNull(refused.get(request.backend()))));
        continue;
      }
      answers.add(() -> new Answer(Optional.empty(), route));
      if (route.fitter() != null) {
        List<Object> key = List.of(route.backend(), request.problem().shape());
        alike.computeIfAbsent(key, unused -> new ArrayList<>()).add(n);
      }
    }
    for (List<Integer> group : alike.values()) {
      List<Supplier<Answer>> fits =
          fit(
              group.stream().map(n -> requests.get(n).problem()).toList(),
              group.stream().map(n -> routes.get(n).orElseThrow()).toList());
      for (int at = 0; at < group.size(); at++) {
        answers.set(group.get(at), fits.get(at));
      }
    }
    return answers;
  }

  /** Runs problems whose routes lead to one fitter. */
  private static List<Supplier<Answer>> fit(List<FitProblem> problems, List<Route> routes) {
    List<Fitted> fits;
    try {
      fits = Objects.requireNonNull(routes.get(0).fitter()).fit(problems, Progress.NONE);
    } catch (DeviceFailure | BackendUnavailableException e) {
      return Collections.nCopies(problems.size(), failing(e));
    }
    List<Supplier<Answer>> answers = new ArrayList<>();
    for (int n = 0; n < fits.size(); n++) {
      Optional<Fitted> fitted =
          Optional.of(fits.get(n)).filter(one -> one.ending() != Ending.FAILED);
      Answer answer = new Answer(fitted, routes.get(n));
      answers.add(() -> answer);
    }
    return answers;
  }

  private static Supplier<Answer> failing(RuntimeException failure) {
    return () -> {
      throw failure;
    };
  }
}
