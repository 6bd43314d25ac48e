package comove.structural;

import comove.backend.Compute;
import comove.backend.internal.Workers;
import comove.model.FactorModel;
import comove.panel.InputException;
import comove.panel.internal.Names;
import comove.structural.internal.Contributions;
import comove.structural.internal.Responder;
import comove.structural.internal.Shocks;
import java.util.ArrayList;
import java.util.List;

/**
 * Each series' data as a sum of what each shock contributed, a baseline and its own error. It uses
 * the fit's estimated factors and parameters; for a Bayesian fit those are posterior summaries.
 *
 * <pre>{@code
 * double[] ofPolicy = HistoricalDecomposition.builder(model).compute().get("UNRATE").contribution("FEDFUNDS");
 * }</pre>
 */
public final class HistoricalDecomposition extends StructuralResult {
  /** The source that stands for the mean, the intercept and the effect of the first periods. */
  public static final String BASELINE = "baseline";

  private final List<String> shocks;
  private final List<String> sources;
  private final Contributions contributions;
  private final List<History> histories;
  private final Names names;

  private HistoricalDecomposition(Shocks identified, List<Responder> targets, Workers workers) {
    super(identified.remarks());
    shocks = identified.names();
    List<String> all = new ArrayList<>(identified.sources());
    all.addAll(List.of(BASELINE, IDIOSYNCRATIC));
    sources = List.copyOf(all);
    contributions = new Contributions(identified);
    names = Names.of(targets, Responder::name);
    histories =
        List.copyOf(
            workers.map(
                targets.size(),
                s ->
                    new History(
                        targets.get(s).name(), sources, contributions.split(targets.get(s)))));
  }

  /** A builder for every identified shock and every series. */
  public static Builder builder(FactorModel model) {
    return new Builder(model);
  }

  /** The names of the identified shocks. */
  public List<String> shocks() {
    return shocks;
  }

  /** The shocks, {@link #OTHER} if there are more, {@link #BASELINE} and {@link #IDIOSYNCRATIC}. */
  public List<String> sources() {
    return sources;
  }

  /**
   * The values of an identified shock, in standard deviations, by period of the panel. The first
   * periods, one for each lag of the VAR, are NaN.
   */
  public double[] shock(String name) {
    int shock = new Names(shocks).find(name);
    if (shock < 0) {
      throw new InputException("there is no shock " + name + ", only " + shocks);
    }
    return contributions.shock(shock);
  }

  /** The history of each series that was asked for. */
  public List<History> histories() {
    return histories;
  }

  /**
   * The history of one series.
   *
   * @throws InputException if it was not asked for
   */
  public History get(String series) {
    String name = names.spelling(series);
    return histories.stream()
        .filter(one -> one.series().equals(name))
        .findFirst()
        .orElseThrow(() -> new InputException("this decomposition does not include " + series));
  }

  /** Collects the options. */
  public static final class Builder {
    private final Question question;

    private Builder(FactorModel model) {
      question = new Question(model);
    }

    /** Only this shock, with the rest as {@link #OTHER}; named as for {@link ImpulseResponses}. */
    public Builder shock(String name) {
      question.shock = name;
      return this;
    }

    /** How the shock is identified; {@link Identification} has the default. */
    public Builder identification(Identification chosen) {
      question.assumption = chosen.assumption();
      return this;
    }

    /** Only these series, in this order. A latent factor may be named as a series is. */
    public Builder series(String... names) {
      question.series = List.of(names);
      return this;
    }

    /** The seed of the rotations under sign restrictions, 0 by default. */
    public Builder seed(long value) {
      question.seed = value;
      return this;
    }

    /** The decomposition, with all processors. */
    public HistoricalDecomposition compute() {
      return compute(Compute.auto());
    }

    /** The decomposition. It is small work, and runs on the host. */
    public HistoricalDecomposition compute(Compute compute) {
      return new HistoricalDecomposition(
          question.shocks(), question.targets(Responder.Form.PLAIN), Workers.of(compute));
    }
  }
}
