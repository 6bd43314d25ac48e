package comove.report.internal;

import comove.backend.internal.Workers;
import comove.bayes.Posterior;
import comove.bayes.Summary;
import comove.model.internal.json.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The diagnostics of a Bayesian run, for the page. */
final class SamplerData {
  private static final int MOST_PARAMETERS = 3000;
  private static final int WORST_TRACED = 6;
  private static final int MOST_DRAWS_TRACED = 1000;
  private static final int MOST_PRIOR_DRAWS = 4000;

  private SamplerData() {}

  static JsonObject of(Posterior posterior) {
    List<String> shock = posterior.shockParameters();
    List<String> others =
        posterior.parameters().stream().filter(name -> !shock.contains(name)).toList();
    int spacing = stride(others.size(), MOST_PARAMETERS);
    List<JsonObject> parameters = new ArrayList<>();
    for (int at = 0; at < others.size(); at += spacing) {
      parameters.add(summary(posterior.summary(others.get(at))));
    }
    for (String name : shock) {
      double[] prior = posterior.priorDraws(name);
      parameters.add(
          summary(posterior.summary(name))
              .put("prior", thinned(prior, stride(prior.length, MOST_PRIOR_DRAWS))));
    }
    parameters.sort(Comparator.comparingDouble(one -> -one.numberOrNaN("rHat")));
    int traceStride = stride(posterior.drawsPerChain(), MOST_DRAWS_TRACED);
    for (int rank = 0; rank < parameters.size(); rank++) {
      JsonObject one = parameters.get(rank);
      if (rank < WORST_TRACED || one.has("prior")) {
        double[][] draws = posterior.draws(one.text("name"));
        one.put("chains", Arrays.stream(draws).map(chain -> thinned(chain, traceStride)).toList());
      }
    }
    JsonObject acceptance = new JsonObject();
    posterior.acceptanceRates().forEach(acceptance::put);
    JsonObject json =
        new JsonObject()
            .put("chains", posterior.chains())
            .put("draws", posterior.drawsPerChain())
            .put("burnIn", posterior.burnIn())
            .put("thinning", posterior.thinning())
            .put("acceptance", acceptance)
            .put("shockParameters", shock)
            .put("count", posterior.parameters().size())
            .put("traceStride", traceStride)
            .put("parameters", parameters);
    posterior.instrument().ifPresent(name -> json.put("instrument", name));
    posterior.firstStagePValue().ifPresent(p -> json.put("firstStage", p));
    return json;
  }

  private static JsonObject summary(Summary summary) {
    Workers.checkInterrupt();
    return new JsonObject()
        .put("name", summary.parameter())
        .put("lower", summary.quantile(0.05))
        .put("median", summary.quantile(0.5))
        .put("upper", summary.quantile(0.95))
        .put("rHat", summary.rHat())
        .put("bulk", summary.bulkEffectiveSize())
        .put("tail", summary.tailEffectiveSize())
        .put("geweke", summary.gewekePValue());
  }

  /** The least spacing that leaves no more than so many. */
  private static int stride(int count, int most) {
    return Math.max(1, (count + most - 1) / most);
  }

  private static String thinned(double[] draws, int stride) {
    return Encoding.floats(
        IntStream.iterate(0, at -> at < draws.length, at -> at + stride)
            .mapToDouble(at -> draws[at])
            .toArray());
  }
}
