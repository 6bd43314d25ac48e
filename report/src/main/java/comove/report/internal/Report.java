package comove.report.internal;

import comove.backend.Compute;
import comove.bayes.Posterior;
import comove.model.FactorModel;
import comove.model.internal.Fit;
import comove.model.internal.files.PendingFile;
import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.SpecificationJson;
import comove.panel.Panel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Everything that the page shows of one run. */
public final class Report {
  /** The report's name in a run folder. */
  public static final String FILE = "report.html";

  private static final List<String> KINDS = List.of("news", "irf", "fevd", "backtest");
  private static final int MOST_OF_A_KIND = 8;

  private final List<String> omissions = new ArrayList<>();
  private final List<JsonObject> results;
  private final JsonObject data;

  /**
   * Gathers a run's report.
   *
   * @param horizon how many base periods beyond the data the fan charts reach
   * @param version the release that is writing the report
   */
  public Report(SavedRun run, int horizon, Compute compute, String version) throws IOException {
    Fit fit = Fit.of(run.model());
    results = newest(run.results(omissions::add));
    data =
        new JsonObject()
            .put("version", version)
            .put("run", String.valueOf(run.folder().toAbsolutePath().normalize().getFileName()))
            .put("model", model(fit))
            .put("panel", panel(fit.panel()))
            .put("series", SeriesData.of(fit, horizon, compute, omissions::add))
            .put("results", results);
    run.origin(omissions::add).ifPresent(origin -> data.put("origin", origin));
    if (Posterior.exists(fit)) {
      data.put("sampler", SamplerData.of(Posterior.of(fit)));
    }
    data.put("omissions", omissions);
  }

  /** The kind of a model's errors, such as {@code iid} or {@code ar1}. */
  public static String errors(FactorModel model) {
    JsonObject options = Fit.of(model).origin().options();
    if (!options.has("errorLags")) {
      return model.specification().idiosyncratic().label();
    }
    return options.integer("errorLags") == 0 ? "iid" : "ar" + options.integer("errorLags");
  }

  /** What was left out and why, a line each. The page says it too. */
  public List<String> omissions() {
    return List.copyOf(omissions);
  }

  /** The commands whose results are shown. */
  public List<String> analyses() {
    return results.stream().map(one -> one.text("kind")).distinct().toList();
  }

  /** Writes the page under a title, or under the kind of model if the title is empty. */
  public void write(Path file, String title) throws IOException {
    JsonObject titled = new JsonObject().put("title", title).putAll(data);
    PendingFile.replace(file, out -> Page.write(titled, out));
  }

  private List<JsonObject> newest(List<JsonObject> all) {
    List<JsonObject> shown = new ArrayList<>();
    for (String kind : KINDS) {
      List<JsonObject> same = all.stream().filter(one -> one.text("kind").equals(kind)).toList();
      shown.addAll(same.subList(0, Math.min(same.size(), MOST_OF_A_KIND)));
      if (same.size() > MOST_OF_A_KIND) {
        omissions.add(
            "only the newest %d of the %d results of %s are shown"
                .formatted(MOST_OF_A_KIND, same.size(), kind));
      }
    }
    all.stream()
        .map(one -> one.text("kind"))
        .filter(kind -> !KINDS.contains(kind))
        .distinct()
        .forEach(kind -> omissions.add("the results of " + kind + " need a newer Comove"));
    return shown;
  }

  private static JsonObject model(Fit fit) {
    return new JsonObject()
        .put("method", fit.method())
        .put("backend", fit.backend())
        .put("specification", SpecificationJson.write(fit.specification()))
        .put("lags", fit.shape().lags())
        .put("loadingLags", fit.shape().loadingLags())
        .put("errors", errors(fit))
        .put("normalisation", fit.normalisation())
        .put("logLikelihood", fit.logLikelihood())
        .put("iterations", fit.iterations())
        .put("converged", fit.converged())
        .put("trace", fit.convergence().trace())
        .put("notes", fit.notes())
        .put("warnings", fit.warnings())
        .put("factors", factors(fit));
  }

  private static List<JsonObject> factors(FactorModel model) {
    double[][] path = model.factors();
    return IntStream.range(0, model.factorNames().size())
        .mapToObj(
            a ->
                new JsonObject()
                    .put("name", model.factorNames().get(a))
                    .put(
                        "values",
                        Encoding.floats(Arrays.stream(path).mapToDouble(f -> f[a]).toArray())))
        .toList();
  }

  private static JsonObject panel(Panel panel) {
    return new JsonObject()
        .put("from", Encoding.month(panel.start()))
        .put("step", panel.frequency().months())
        .put("length", panel.length())
        .put("notes", panel.notes())
        .put("warnings", panel.warnings())
        .put("inputs", Provenance.json(panel.checksums()));
  }
}
